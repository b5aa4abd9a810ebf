package econboot.iv.model;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.Fingerprint;
import econboot.dependence.Dependence;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The variables of a linear model, before weighting.
 *
 * @param instruments the excluded ones
 * @param scale the square roots of the rows' weights
 * @param effects the fixed effects
 * @param dummies the positions of the controls that span the effects; none if those are absorbed
 * @param firstWeight a weight for the instruments in the first step of GMM, in place of 2SLS. The
 *     model then has no controls: every regressor counts as endogenous, even if it is an instrument
 */
public record IvData(
    Column response,
    List<Column> endogenous,
    List<Column> controls,
    List<Column> instruments,
    double[] scale,
    Dependence dependence,
    Effects effects,
    int[] dummies,
    Optional<Matrix> firstWeight) {
  /** Checks that a first weight covers every moment. */
  public IvData {
    if (firstWeight.isPresent()
        && (!controls.isEmpty()
            || !effects.isEmpty()
            || firstWeight.get().width() != instruments.size())) {
      throw new IllegalArgumentException("A first weight must cover all moments");
    }
  }

  /** Data whose first step is 2SLS. */
  public IvData(
      Column response,
      List<Column> endogenous,
      List<Column> controls,
      List<Column> instruments,
      double[] scale,
      Dependence dependence,
      Effects effects,
      int[] dummies) {
    this(
        response,
        endogenous,
        controls,
        instruments,
        scale,
        dependence,
        effects,
        dummies,
        Optional.empty());
  }

  /** Data without fixed effects. */
  public IvData(
      Column response,
      List<Column> endogenous,
      List<Column> controls,
      List<Column> instruments,
      double[] scale,
      Dependence dependence) {
    this(response, endogenous, controls, instruments, scale, dependence, Effects.NONE, new int[0]);
  }

  /** Unweighted data with one endogenous regressor and no clusters. */
  public static IvData of(double[] y, double[] x, List<Column> controls, List<Column> instruments) {
    return new IvData(
        Column.dense("y", y),
        List.of(Column.dense("x", x)),
        controls,
        instruments,
        Vectors.filled(y.length, 1),
        Dependence.none(y.length));
  }

  /** n. */
  public int rows() {
    return scale.length;
  }

  /** The effects that have no dummies among the controls. */
  public Effects absorbed() {
    return dummies.length == 0 ? effects : Effects.NONE;
  }

  /** The same model with the effects absorbed, for a procedure that reports none of them. */
  public IvData withoutDummies() {
    boolean[] isDummy = new boolean[controls.size()];
    for (int c : dummies) {
      isDummy[c] = true;
    }
    return new IvData(
        response,
        endogenous,
        Projections.select(controls, isDummy, false),
        instruments,
        scale,
        dependence,
        effects,
        new int[0],
        firstWeight);
  }

  /** The same design with other variables to explain. */
  IvData with(Column outcome, List<Column> regressors) {
    return new IvData(
        outcome,
        regressors,
        controls,
        instruments,
        scale,
        dependence,
        effects,
        dummies,
        firstWeight);
  }

  IvData under(Dependence other) {
    return new IvData(
        response, endogenous, controls, instruments, scale, other, effects, dummies, firstWeight);
  }

  /** The same variables with other weights. */
  public IvData rescaled(double[] newScale) {
    return new IvData(
        response,
        endogenous,
        controls,
        instruments,
        newScale,
        dependence,
        effects,
        dummies,
        firstWeight);
  }

  /** Some of the rows. */
  public IvData select(int[] rows) {
    int[] target = new int[rows()];
    Arrays.fill(target, -1);
    for (int k = 0; k < rows.length; k++) {
      target[rows[k]] = k;
    }
    UnaryOperator<List<Column>> move =
        columns -> columns.stream().map(column -> column.moved(target, rows.length)).toList();
    return new IvData(
        response.moved(target, rows.length),
        move.apply(endogenous),
        move.apply(controls),
        move.apply(instruments),
        Vectors.select(scale, rows),
        dependence.select(rows),
        effects.select(rows),
        dummies,
        firstWeight);
  }

  /** A fingerprint of each part, for replication records. */
  Map<String, double[]> fingerprint() {
    String[] names = {"response", "endogenous", "controls", "instruments", "weights"};
    List<List<Column>> blocks =
        List.of(
            List.of(response),
            endogenous,
            controls,
            instruments,
            Column.numbered("weights", scale));
    double[][] found = Fingerprint.ofEach(blocks);
    Map<String, double[]> parts = new LinkedHashMap<>();
    for (int b = 0; b < names.length; b++) {
      parts.put(names[b], found[b]);
    }
    parts.putAll(dependence.fingerprint());
    parts.putAll(absorbed().fingerprint());
    firstWeight.ifPresent(
        weight ->
            parts.put("first_weight", Fingerprint.of(Column.numbered("weight", weight.rows()))));
    return parts;
  }
}
