package econboot.dependence;

import econboot.data.Effects;
import econboot.data.Fingerprint;
import econboot.data.Grouping;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Errors that are related within the clusters of either of two variables (Cameron, Gelbach and
 * Miller 2011). A variance is that by one, plus that by the other, less that by both. A wild draw
 * flips the variable with fewer clusters, or the first if they have as many.
 */
record TwoWayClusters(Clusters fewer, Clusters more, Dependence both) implements Dependence {
  static TwoWayClusters of(Clusters first, Clusters second) {
    Grouping pairs =
        new Grouping(first.unitOf(), first.units())
            .crossedWith(new Grouping(second.unitOf(), second.units()));
    int rows = first.unitOf().length;
    Dependence both =
        pairs.levels() == rows
            ? Dependence.none(rows)
            : new Clusters(pairs.levelOf(), pairs.levels(), 0);
    return second.units() < first.units()
        ? new TwoWayClusters(second, first, both)
        : new TwoWayClusters(first, second, both);
  }

  @Override
  public int[] unitOf() {
    return fewer.unitOf();
  }

  @Override
  public int units() {
    return fewer.units();
  }

  @Override
  public int clusters() {
    return fewer.units();
  }

  @Override
  public Dependence select(int[] rows) {
    return of(fewer.select(rows), more.select(rows));
  }

  @Override
  public Matrix variance(Scores scores) {
    return fewer.variance(scores).plus(more.variance(scores)).minus(both.variance(scores));
  }

  @Override
  public double trace(Instruments instruments, double[] residuals) {
    return fewer.trace(instruments, residuals)
        + more.trace(instruments, residuals)
        - both.trace(instruments, residuals);
  }

  @Override
  public double[] spread(double[] vector) {
    return Vectors.minus(
        Vectors.plus(fewer.spread(vector), 1, more.spread(vector)), both.spread(vector));
  }

  @Override
  public List<Term> terms() {
    return List.of(new Term(fewer, 1), new Term(more, 1), new Term(both, -1));
  }

  @Override
  public double correction(int regressors) {
    return fewer.correction(regressors);
  }

  @Override
  public Effects nested(Effects effects) {
    return effects.nestedIn(fewer.unitOf(), more.unitOf());
  }

  @Override
  public Dependence withNested(int rank) {
    return new TwoWayClusters(fewer.withNested(rank), more, both);
  }

  @Override
  public Optional<Refusal> whenIndefinite() {
    return Optional.of(
        new Refusal(
            SEMIDEFINITE,
            "With " + description() + " their two-way variance is indefinite.",
            "Cluster by the variable with fewer clusters alone, or use fewer instruments."));
  }

  @Override
  public boolean can(Ability ability) {
    return ability == Ability.DRAW_WILD_WEIGHTS;
  }

  @Override
  public String description() {
    return fewer.units() + " by " + more.units() + " clusters";
  }

  @Override
  public Map<String, double[]> fingerprint() {
    Map<String, double[]> parts = new LinkedHashMap<>(fewer.fingerprint());
    parts.put("second.clusters", Fingerprint.of(more.unitOf()));
    return parts;
  }
}
