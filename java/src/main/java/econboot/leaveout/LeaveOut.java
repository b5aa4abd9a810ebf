package econboot.leaveout;

import econboot.dependence.Dependence;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Lazy;
import econboot.run.Refusal;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Matrices that use no row's or cluster's own errors. Mw and M remove the controls and all
 * instruments, H = Mw - M, and blk() keeps the blocks within clusters. No row may have leverage
 * one.
 *
 * <p>A = H - Mw T Mw, where the block-diagonal T solves blk(Mw T Mw) = blk(H). So A is symmetric,
 * it removes the controls, and blk(A) = 0.
 */
public final class LeaveOut {
  private static final double TOLERANCE = 1e-11;
  private static final int MOST_STEPS = 3000;

  /** Rounding in the blocks of ill-conditioned controls can leave this much without a solution. */
  private static final double ROUNDING = 1e-7;

  /** Past such rounding the iteration diverges; its squared residual then grows by this factor. */
  private static final double DIVERGED = 1e6;

  /** The preconditioner inverts blk(Mw), but would blow up rounding below this eigenvalue. */
  private static final double LEAST_INVERTED = 1e-3;

  /** A share of the squares of H that is nothing but the error of the iteration. */
  private static final double NOTHING = 1e-6;

  private final Projection controls;
  private final Projection instruments;
  private final OwnBlocks own;
  private final BlockDiagonal excluded;
  private final Lazy<BlockDiagonal[]> ofControls = new Lazy<>(this::controlPowers);
  private final Lazy<BlockDiagonal[]> ofInstruments = new Lazy<>(this::instrumentPowers);
  private final Lazy<Optional<FewControls>> few;
  private final Lazy<BlockDiagonal> rescaling;
  private final Lazy<BlockDiagonal> correction = new Lazy<>(this::findCorrection);

  private LeaveOut(Projection controls, Projection instruments, OwnBlocks own) {
    this.controls = controls;
    this.instruments = instruments;
    this.own = own;
    excluded = own.ofInstruments().plus(-1, own.ofControls());
    few = new Lazy<>(() -> FewControls.of(own.controls(), excluded));
    rescaling =
        new Lazy<>(
            () -> few.get().map(FewControls::rescaling).orElseGet(() -> ofControls.get()[0]));
  }

  /** Leaves out the units of a dependence. */
  public static LeaveOut of(Projection controls, Projection instruments, Dependence dependence) {
    return new LeaveOut(
        controls,
        instruments,
        dependence.units() == controls.rows()
            ? OwnBlocks.ofRows(controls, instruments)
            : OwnBlocks.ofClusters(controls, instruments, dependence));
  }

  /** The share of the moments' variance that the controls take out of homoskedastic residuals. */
  public double shrinkage() {
    return excluded.dot(own.ofControls()) / (instruments.rank() - controls.rank());
  }

  /** A v, for a v from which the controls are partialled out. */
  public double[] times(double[] partialled) {
    return Vectors.minus(
        instruments.fitted(partialled),
        controls.residuals(own.times(correction.get(), partialled)));
  }

  /** blk(Mw)^-1/2 v: residuals of the controls at the size of their errors. */
  public double[] rescaled(double[] residuals) {
    return Vectors.plus(residuals, 1, own.times(rescaling.get(), residuals));
  }

  /** blk(M)^-1/2 v: the same for residuals of all instruments. */
  public double[] rescaledFirstStage(double[] residuals) {
    return Vectors.plus(residuals, 1, own.times(ofInstruments.get()[0], residuals));
  }

  /** UJIVE's G v = H v - blk(H) blk(M)^+ M v, for a partialled v. */
  public double[] ujive(double[] partialled) {
    BlockDiagonal[] powers = ofInstruments.get();
    requireSpread(excluded.dot(powers[2]), "UJIVE");
    double[] left = instruments.residuals(partialled);
    double[] ownPart = own.lift().apply(excluded.times(powers[1].times(own.reduce().apply(left))));
    return Vectors.minus(Vectors.minus(partialled, left), ownPart);
  }

  /** G'v, for any v. */
  public double[] ujiveTransposed(double[] vector) {
    double[] ownPart =
        own.lift().apply(ofInstruments.get()[1].times(excluded.times(own.reduce().apply(vector))));
    return Vectors.minus(
        instruments.fitted(controls.residuals(vector)), instruments.residuals(ownPart));
  }

  /** IJIVE's (I - blk(H))^-1 (H - blk(H)) v = v - (I - blk(H))^-1 M v, for a partialled v. */
  public double[] ijive(double[] partialled) {
    BlockDiagonal[] powers =
        excluded.complement().map(value -> power(value, -1) - 1, LeaveOut::isNull);
    requireSpread(excluded.dot(powers[1]), "IJIVE");
    // Clusters that hold whole instruments pass that check, though nothing may be left of those.
    if (excluded.dot(ofInstruments.get()[2]) > NOTHING) {
      correction.get();
    }
    double[] left = instruments.residuals(partialled);
    return Vectors.minus(Vectors.minus(partialled, left), own.times(powers[0], left));
  }

  /** The products in A and Pw of some vectors, each times the same signs of the units. */
  public WeightedForms forms(double[]... vectors) {
    double[][] reduced = Vectors.map(vectors, own.reduce());
    return ClusterForms.pays(own, correction.get())
        ? new ClusterForms(own, correction.get(), reduced)
        : new RowForms(own, correction.get(), reduced);
  }

  /** blk(Mw)^-1/2 less the identity, which it is outside the spans; and the preconditioner. */
  private BlockDiagonal[] controlPowers() {
    return own.ofControls()
        .complement()
        .map(
            value -> power(value, -0.5) - 1,
            value -> value > BlockDiagonal.NULL ? 1 / Math.max(value, LEAST_INVERTED) : 0);
  }

  /** blk(M)^-1/2 less the identity; blk(M)^+; and the projection on its null space. */
  private BlockDiagonal[] instrumentPowers() {
    return own.ofInstruments()
        .complement()
        .map(value -> power(value, -0.5) - 1, value -> power(value, -1), LeaveOut::isNull);
  }

  private BlockDiagonal findCorrection() {
    BlockDiagonal found = few.get().map(form -> form.correction(excluded)).orElseGet(this::solve);
    requireSomethingLeft(found);
    return found;
  }

  /** Conjugate gradients for T. The equations may be singular, but every solution gives one A. */
  private BlockDiagonal solve() {
    UnaryOperator<BlockDiagonal> sandwich = own.sandwich().get();
    BlockDiagonal inverse = ofControls.get()[1];
    BlockDiagonal solution = excluded.plus(-1, excluded);
    BlockDiagonal rest = excluded;
    BlockDiagonal direction = inverse.sandwich(rest);
    double size = rest.dot(direction);
    double whole = excluded.dot(excluded);
    BlockDiagonal best = solution;
    double least = whole;
    for (int step = 0;
        least > TOLERANCE * TOLERANCE * whole && step < MOST_STEPS && size > 0;
        step++) {
      // blk(Mw D Mw) = D - P D - D P + blk(Pw D Pw), where P is blk(Pw).
      BlockDiagonal image =
          direction
              .plus(-1, own.ofControls().times(direction).plusTranspose())
              .plus(1, sandwich.apply(direction));
      double length = size / direction.dot(image);
      solution = solution.plus(length, direction);
      rest = rest.plus(-length, image);
      BlockDiagonal steepest = inverse.sandwich(rest);
      double next = rest.dot(steepest);
      direction = steepest.plus(next / size, direction);
      size = next;
      double left = rest.dot(rest);
      if (left < least) {
        best = solution;
        least = left;
      } else if (left > DIVERGED * least && least <= ROUNDING * ROUNDING * whole) {
        break;
      }
    }
    if (!(least <= ROUNDING * ROUNDING * whole)) {
      throw new Refusal(
          "The leave-out matrix could not be found.",
          "Its equations did not converge.",
          "Remove controls that leave a few rows or clusters almost no residual.");
    }
    return best;
  }

  /** The squares of A sum to l - trace(T H). */
  private void requireSomethingLeft(BlockDiagonal solution) {
    int rank = instruments.rank() - controls.rank();
    if (!(rank - solution.dot(excluded) > NOTHING * rank)) {
      throw new Refusal(
          "Leaving out rows or clusters needs instruments that vary between them.",
          "Nothing is left of the instruments once each one's own part is taken out.",
          "Cluster where cases are assigned, never by judge.");
    }
  }

  private static void requireSpread(double confined, String estimator) {
    if (confined > NOTHING) {
      throw new Refusal(
          estimator + " needs every instrument to reach more than one cluster.",
          "Some instrument, or a combination of them, varies within one cluster alone.",
          "Use `estimator = \"leave_out\"`, which gives it no weight; and never cluster by judge.");
    }
  }

  private static double power(double value, double exponent) {
    return value > BlockDiagonal.NULL ? Math.pow(value, exponent) : 0;
  }

  private static double isNull(double value) {
    return value > BlockDiagonal.NULL ? 0 : 1;
  }
}
