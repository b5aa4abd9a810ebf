package econboot.series;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.dependence.Dependence;
import econboot.inference.TestResult;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.Arrays;

/**
 * Data that resemble those of a fit, in which every linear coefficient is zero: y* = g + e s for
 * random signs s. The curve g and the errors e come from a basis of twice the size, so that the
 * fit's own basis misses as much of g as it seems to.
 */
public final class SeriesLookalike {
  /** The larger basis leaves at least a tenth of the rows to the errors. */
  private static final double MOST_SHARE = 0.9;

  private final SeriesData data;
  private final Basis kind;
  private final int size;
  private final int largerSize;
  private final double[] curve;
  private final double[] errors;

  /** For a fit whose basis has this size. */
  public SeriesLookalike(SeriesData data, Basis kind, int size) {
    this.data = data;
    this.kind = kind;
    this.size = size;
    int free = data.rows() - data.absorbed().map(effects -> effects.projection().rank()).orElse(0);
    double mostTerms = Math.min(Basis.MAX_TERMS, MOST_SHARE * free - data.linear().size());
    int larger = 2 * size;
    while (larger > size && kind.terms(data.smooth().size(), larger) > mostTerms) {
      larger--;
    }
    largerSize = larger;
    PartialLinear fit = new PartialLinear(data, kind, largerSize);
    double[] linear = Curve.combine(fit.estimated(), fit.coefficients(), data.rows());
    double[] leverages = fit.leverages();
    curve = Vectors.minus(data.response().values(), linear);
    errors = new double[data.rows()];
    for (int i = 0; i < errors.length; i++) {
      double residual = fit.residuals()[i] / data.scale()[i];
      curve[i] -= residual;
      boolean fitted = leverages[i] >= PartialLinear.LEVERAGE_ONE;
      errors[i] = fitted ? 0 : residual / Math.sqrt(1 - leverages[i]);
    }
  }

  /** The size of the basis that the curve comes from. */
  public int largerSize() {
    return largerSize;
  }

  /** The data with these signs, and a basis of the fit's size or of one that is chosen again. */
  public Sample sample(double[] signs, boolean choosesSize) {
    double[] y = new double[curve.length];
    Arrays.setAll(y, i -> curve[i] + errors[i] * signs[i]);
    SeriesData own =
        new SeriesData(
            Column.dense("y", y), data.linear(), data.smooth(), data.scale(), data.absorbed());
    int chosen = choosesSize ? CrossValidation.of(own, kind).best() : size;
    return new Sample(new PartialLinear(own, kind, chosen), kind, chosen);
  }

  /** The fit of one simulated data set. */
  public record Sample(PartialLinear fit, Basis kind, int size) {
    /** The tests of zero coefficients by "wild", "CJN", "naive" or "rescaled". */
    public TestResult test(String method, Effects effects, Dependence dependence, Plan plan) {
      return switch (method) {
        case "wild" ->
            SeriesWild.of(
                    fit,
                    kind.columns(fit.data().smooth(), size, fit.data().scale()),
                    effects,
                    dependence,
                    new double[fit.coefficients().length],
                    plan)
                .table();
        case "CJN" -> SeriesInference.robust(fit);
        case "naive" -> SeriesInference.classical(fit, SeriesBootstrap.Scheme.NAIVE, plan);
        default -> SeriesInference.classical(fit, SeriesBootstrap.Scheme.RESCALED, plan);
      };
    }
  }
}
