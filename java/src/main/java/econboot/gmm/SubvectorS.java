package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.PolynomialFit;
import econboot.gmm.moments.PolynomialMoments;
import econboot.gmm.search.Box;
import econboot.gmm.search.LeastS;
import econboot.gmm.search.LinearS;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.SummedMoments;
import econboot.inference.Inversion;
import econboot.inference.JointSet;
import econboot.inference.Prepared;
import econboot.inference.Profile;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * The S test of some of a user's parameters. Linear moments are summed once; other moments, and
 * bounded parameters, are searched through {@link FreeParameters}.
 */
final class SubvectorS implements LeastS, Prepared {
  private final MomentFunction function;
  private final double[] theta0;
  private final Box bounds;
  private final Weighting weighting;
  private final int[] tested;
  private final int degrees;

  /** Centred at the two-step estimate or, failing that, at theta0. */
  private final Frame frame;

  private final Optional<LinearS> linear;
  private final Map<List<Integer>, FreeParameters> searches = new ConcurrentHashMap<>();

  /** The entries of theta0 that are not tested are starting values. */
  SubvectorS(
      MomentFunction moments, double[] theta0, Box bounds, Weighting weighting, int[] tested) {
    this.theta0 = theta0;
    this.bounds = bounds;
    this.weighting = weighting;
    this.tested = tested;
    double[][] atNull = moments.at(List.of(theta0)).get(0);
    GmmSizes.checkWeight(weighting.dependence(), atNull.length);
    degrees = GmmSizes.degreesLeft(atNull.length, theta0.length - tested.length);
    MomentFunction lenient = moments.lenient();
    Optional<UserGmm> fit = StockWrightS.estimate(lenient, theta0, bounds, weighting);
    frame = fit.map(UserGmm::frame).orElseGet(() -> new Frame(lenient, theta0, bounds));
    Optional<PolynomialMoments> polynomial =
        PolynomialFit.detect(frame, List.of(frame.point(theta0))).filter(m -> m.degree() == 1);
    linear = polynomial.flatMap(this::summed);
    function = polynomial.map(this::inEngine).orElse(lenient);
  }

  /** The test at theta0; its estimate is where S is least. */
  TestResult test() {
    double[] values = Vectors.select(theta0, tested);
    List<Minimum> minima = minima(tested, values);
    if (minima.isEmpty()) {
      weighting.whitener(function.at(List.of(theta0)).get(0), "`theta0`");
    }
    Minimum least = Weighting.found(minima.isEmpty() ? Minimum.FAILED : minima.get(0));
    if (tested.length < theta0.length) {
      search(tested).requireEffects(values);
    }
    return new TestResult().addChiSquared("S", least.value(), degrees).withEstimate(least.point());
  }

  @Override
  public List<Minimum> minima(int[] held, double[] values) {
    boolean unbounded =
        Arrays.stream(free(held))
            .allMatch(
                j -> Double.isInfinite(bounds.lower()[j]) && Double.isInfinite(bounds.upper()[j]));
    return linear.isPresent() && unbounded
        ? linear.get().minima(held, values)
        : search(held).minima(values);
  }

  @Override
  public Profile.Axis axis(int parameter) {
    Profile.Axis natural =
        linear
            .map(known -> known.axis(parameter))
            .orElse(
                Profile.Axis.unbounded(
                    centre()[parameter], Vectors.norm(frame.toTheta().row(parameter))));
    return new Profile.Axis(
        natural.centre(),
        natural.scale(),
        bounds.lower()[parameter],
        bounds.upper()[parameter],
        true);
  }

  @Override
  public Inversion under(String reference) {
    return inversion(tested[0], limit());
  }

  @Override
  public Optional<JointSet> joint() {
    return tested.length == 2 ? Optional.of(joint(tested, limit())) : Optional.empty();
  }

  private Reference limit() {
    return References.chiSquared(degrees);
  }

  private double[] centre() {
    return frame.theta(new double[theta0.length]);
  }

  private int[] free(int[] held) {
    return IntStream.range(0, theta0.length)
        .filter(j -> Arrays.stream(held).noneMatch(k -> k == j))
        .toArray();
  }

  private FreeParameters search(int[] held) {
    return searches.computeIfAbsent(
        Arrays.stream(held).boxed().toList(),
        key -> new FreeParameters(function, weighting, bounds, centre(), theta0, held, free(held)));
  }

  /** Linear moments need no further question to R. */
  private MomentFunction inEngine(PolynomialMoments model) {
    return thetas -> model.at(thetas.stream().map(frame::point).toList());
  }

  /** In orthonormal moments and terms; there are none such if either are collinear. */
  private Optional<LinearS> summed(PolynomialMoments model) {
    int size = theta0.length + 1;
    int rows = model.rows();
    Weighting plain = Weighting.plain(rows);
    if (plain.rank(frame.atCentre()) < model.conditions()) {
      return Optional.empty();
    }
    Matrix whitener = plain.whitener(frame.atCentre(), "the estimate");
    double[][][] terms = new double[size][][];
    Arrays.setAll(
        terms,
        a -> whitener.times(new Matrix(model.combined(Matrix.identity(size).row(a)), rows)).rows());
    Matrix gram = new Matrix(size, size);
    for (int h = 0; h < model.conditions(); h++) {
      int moment = h;
      double[][] columns = Arrays.stream(terms).map(all -> all[moment]).toArray(double[][]::new);
      gram = gram.plus(Dots.between(columns, columns));
    }
    Cholesky factor = Cholesky.of(gram);
    if (!factor.isFullRank()) {
      return Optional.empty();
    }
    Matrix basis = factor.whitener();
    SummedMoments moments =
        weighting.summed(
            size,
            weights ->
                whitener
                    .times(new Matrix(model.combined(basis.transposeTimes(weights)), rows))
                    .rows());
    Matrix inFrame = Matrix.identity(size);
    inFrame.setBlock(1, 1, frame.toTheta().inverse().transpose());
    return Optional.of(new LinearS(moments, inFrame.times(basis.inverse()), centre()));
  }
}
