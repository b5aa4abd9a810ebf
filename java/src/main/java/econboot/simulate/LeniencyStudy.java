package econboot.simulate;

import econboot.data.Column;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.LeaveOutAr;
import econboot.iv.coefficient.LeaveOutT;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvModel;
import econboot.iv.specification.LeaveOutJ;
import econboot.iv.strength.Strength;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * The leave-out tests and the estimators' t-ratios in a {@link Court}.
 *
 * @param distance the null value less the true one
 */
record LeniencyStudy(Court court, double distance) implements Study {
  /** The mean of the leave-out F under the null of weak instruments (Mikusheva and Sun 2022). */
  private static final double WEAK_F = 2.5;

  @Override
  public List<Column> data(Noise noise) {
    return court.hear(noise).columns();
  }

  /** Each estimator's true value is its own formula applied to the means of y and x given Z. */
  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    Court.Cases cases = court.hear(noise);
    IvModel model = cases.model().withoutLeverageOne();
    double[] leniency = Vectors.select(cases.leniency(), model.rowsUsed());
    double[] excess = Vectors.select(cases.excess(), model.rowsUsed());
    double[] partialled = model.controls().residuals(leniency);
    double own = nullValue(model.exogenous().leaveOut().times(partialled), leniency, excess);
    double others = nullValue(partialled, leniency, excess);
    if (plan.draws() > 0) {
      findings.add("leave_out_ar", () -> LeaveOutAr.test(model, new double[] {own}, plan));
      findings.add("leave_out_j", () -> LeaveOutJ.test(model, plan));
    }
    findings.add("leave_out_f", () -> strength(model));
    add(findings, "t", () -> atNull(model, own, Estimator.LEAVE_OUT, false));
    add(findings, "t_corrected", () -> atNull(model, own, Estimator.LEAVE_OUT, true));
    add(findings, "t_ujive", () -> atNull(model, others, Estimator.UJIVE, false));
    add(findings, "wald_leave_out", () -> wald(model, own, Estimator.LEAVE_OUT));
    for (Estimator estimator : List.of(Estimator.UJIVE, Estimator.IJIVE, Estimator.TSLS)) {
      add(findings, "wald_" + estimator, () -> wald(model, others, estimator));
    }
  }

  /** Judges who are all alike identify nothing, and the mean effect stands in. */
  private double nullValue(double[] instrument, double[] leniency, double[] excess) {
    double beyondOne =
        court.strength() == 0
            ? 0
            : Vectors.dot(instrument, excess) / Vectors.dot(instrument, leniency);
    return 1 + beyondOne + distance;
  }

  /** At the 5% level it rejects above 4.14, where the instruments count as strong. */
  private static TestResult strength(IvModel model) {
    return new TestResult()
        .add("F", "normal", Strength.leaveOutF(model), References.normal(WEAK_F, 1));
  }

  private static void add(Findings findings, String name, DoubleSupplier t) {
    findings.add(
        name,
        () -> new TestResult().add(name, "normal", t.getAsDouble(), References.twoSidedNormal()));
  }

  private static double atNull(
      IvModel model, double beta0, Estimator estimator, boolean corrected) {
    return LeaveOutT.test(model, beta0, estimator, corrected).row("t", "normal").value();
  }

  private static double wald(IvModel model, double beta0, Estimator estimator) {
    IvFit fit = IvFit.ofEndogenous(model, estimator, 1);
    Variance kind =
        estimator == Estimator.IJIVE
            ? Variance.mostRobust(estimator, model.dependence())
            : Variance.HETEROGENEOUS;
    return (fit.coefficients()[0] - beta0) / Math.sqrt(fit.variance(kind).get(0, 0));
  }
}
