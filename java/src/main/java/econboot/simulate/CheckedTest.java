package econboot.simulate;

import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.ClrTest;
import econboot.iv.coefficient.JackknifeArTest;
import econboot.iv.coefficient.KTest;
import econboot.iv.coefficient.PretestT;
import econboot.iv.coefficient.WildArTest;
import econboot.iv.coefficient.WildTTest;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvModel;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.HansenTest;
import econboot.iv.specification.JackknifeJ;
import econboot.iv.specification.Sargan;
import econboot.iv.specification.WildDwhTest;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The tests that {@code size_check()} runs, each with the defaults of its R function. */
enum CheckedTest {
  WILD_T,
  PRETEST_T,
  AR,
  WILD_AR,
  K,
  CLR,
  JACKKNIFE_AR,
  SARGAN_2SLS,
  SARGAN,
  JACKKNIFE_J,
  HANSEN,
  DWH,
  WILD_DWH;

  private static final Wild.Law SIGNS = Wild.Law.RADEMACHER;

  /** The tests with these names in R. */
  static List<CheckedTest> named(String... names) {
    return Arrays.stream(names).map(name -> valueOf(name.toUpperCase(Locale.ROOT))).toList();
  }

  /** Its name in R. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether its null hypothesis is that the regressors are exogenous. */
  boolean testsExogeneity() {
    return this == DWH || this == WILD_DWH;
  }

  /** Runs it; a test of the coefficients tests that they are zero. */
  TestResult run(IvModel model, double alpha, Plan plan) {
    double[] zeros = new double[model.endogenousCount()];
    return switch (this) {
      case WILD_T -> WildTTest.run(model, 0, SIGNS, plan);
      case PRETEST_T -> PretestT.test(model, 0, List.of(DwhStatistic.T4), alpha, plan).get(0);
      case AR -> AndersonRubin.test(model, zeros, Estimator.B2SLS, plan);
      case WILD_AR -> WildArTest.run(model, zeros, SIGNS, plan);
      case K -> KTest.run(model, zeros, plan);
      case CLR -> ClrTest.run(model, 0, plan);
      case JACKKNIFE_AR -> JackknifeArTest.run(model.withoutLeverageOne(), zeros);
      case SARGAN_2SLS -> Sargan.test(model, Estimator.TSLS, plan);
      case SARGAN -> Sargan.test(model, Estimator.B2SLS, plan);
      case JACKKNIFE_J -> JackknifeJ.test(model.withoutLeverageOne(), plan);
      case HANSEN -> HansenTest.run(model, SIGNS, plan);
      case DWH -> DurbinWuHausman.test(model, true, plan);
      case WILD_DWH -> WildDwhTest.run(model, SIGNS, plan);
    };
  }
}
