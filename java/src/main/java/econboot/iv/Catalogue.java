package econboot.iv;

import static econboot.iv.Question.COEFFICIENT;
import static econboot.iv.Question.EXOGENEITY;
import static econboot.iv.Question.OVERIDENTIFICATION;
import static econboot.iv.Trait.CLUSTERS;
import static econboot.iv.Trait.HETEROSKEDASTICITY;
import static econboot.iv.Trait.INVERTS_MOMENTS;
import static econboot.iv.Trait.LEAVES_OUT;
import static econboot.iv.Trait.MANY_CONTROLS;
import static econboot.iv.Trait.MANY_INSTRUMENTS;
import static econboot.iv.Trait.NAMES_COLUMNS;
import static econboot.iv.Trait.ON_REQUEST;
import static econboot.iv.Trait.WEAK_INSTRUMENTS;

import econboot.data.Dependence;
import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.ClrTest;
import econboot.iv.coefficient.JackknifeArTest;
import econboot.iv.coefficient.KTest;
import econboot.iv.coefficient.LeaveOutArTest;
import econboot.iv.coefficient.LeaveOutTTest;
import econboot.iv.coefficient.RobustScoreTest;
import econboot.iv.coefficient.WildArTest;
import econboot.iv.coefficient.WildKClassTest;
import econboot.iv.coefficient.WildTTest;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.model.ModelCalls;
import econboot.iv.specification.CTest;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.HansenTest;
import econboot.iv.specification.JackknifeJ;
import econboot.iv.specification.LeaveOutJTest;
import econboot.iv.specification.Sargan;
import econboot.iv.specification.WildDwhTest;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Every test of a linear model, in the order of {@code size_check()}. R calls an entry as
 * "name_test" and its confidence set as "name_set"; saved results hold the latter, so names must
 * never change. {@code tools/build} copies the list to inst/catalogue.csv for R's printouts.
 */
public enum Catalogue {
  WILD_T(COEFFICIENT, "Wild t", 0, HETEROSKEDASTICITY, CLUSTERS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return WildTTest.test(
          model, request.firstBeta0(), request.tails(), request.law(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return saved.isBootstrap()
          ? WildTTest.inversion(saved.model(), saved.tails(), saved.law(), saved.plan())
          : WildTTest.wald(saved.in().number("estimate"), saved.in().number("standard_error"));
    }
  },
  PRETEST_T(COEFFICIENT, "t after a pretest", 0) {
    @Override
    TestResult run(IvModel model, Request request) {
      return request.pretestT(model);
    }
  },
  AR(COEFFICIENT, "Anderson-Rubin", 6, WEAK_INSTRUMENTS, MANY_INSTRUMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return AndersonRubin.test(
          model, request.beta0(), request.estimator(Estimator.B2SLS), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return AndersonRubin.inversion(
          saved.form(), saved.in().text("reference"), saved.in().numbers("draws"));
    }
  },
  WILD_AR(
      COEFFICIENT,
      "Robust Anderson-Rubin",
      8,
      WEAK_INSTRUMENTS,
      HETEROSKEDASTICITY,
      CLUSTERS,
      INVERTS_MOMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return request.withSets()
          ? WildArTest.testWithSets(model, request.beta0(), request.law(), request.plan())
          : WildArTest.test(
              model, request.beta0(), request.scoreForm(), request.law(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return WildArTest.inversion(saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
    }
  },
  K(COEFFICIENT, "K", 0, WEAK_INSTRUMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return KTest.test(model, request.beta0(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return saved.isBootstrap()
          ? KTest.inversion(saved.model(), saved.plan())
          : KTest.inversion(saved.form());
    }
  },
  CLR(COEFFICIENT, "CLR", 7, WEAK_INSTRUMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return request.withSets()
          ? ClrTest.testWithSets(model, request.firstBeta0(), request.plan())
          : ClrTest.test(model, request.firstBeta0(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return saved.isBootstrap()
          ? ClrTest.inversion(saved.model(), saved.plan())
          : ClrTest.inversion(saved.form());
    }
  },
  JACKKNIFE_AR(
      COEFFICIENT,
      "Jackknife Anderson-Rubin",
      9,
      WEAK_INSTRUMENTS,
      MANY_INSTRUMENTS,
      HETEROSKEDASTICITY,
      LEAVES_OUT) {
    @Override
    TestResult run(IvModel model, Request request) {
      return JackknifeArTest.test(model, request.beta0());
    }

    @Override
    Inversion inversion(Request saved) {
      return JackknifeArTest.inversion(saved.in());
    }
  },
  WILD_K(
      COEFFICIENT,
      "Robust K",
      0,
      WEAK_INSTRUMENTS,
      HETEROSKEDASTICITY,
      CLUSTERS,
      INVERTS_MOMENTS,
      ON_REQUEST) {
    @Override
    TestResult run(IvModel model, Request request) {
      return RobustScoreTest.K.test(
          model, request.beta0(), request.scoreForm(), request.law(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return RobustScoreTest.K.inversion(
          saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
    }
  },
  WILD_CLR(
      COEFFICIENT,
      "Robust CLR",
      0,
      WEAK_INSTRUMENTS,
      HETEROSKEDASTICITY,
      CLUSTERS,
      INVERTS_MOMENTS,
      ON_REQUEST) {
    @Override
    TestResult run(IvModel model, Request request) {
      return RobustScoreTest.LR.test(
          model, request.beta0(), request.scoreForm(), request.law(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return RobustScoreTest.LR.inversion(
          saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
    }
  },
  WILD_K_CLASS(
      COEFFICIENT, "Wild t of any coefficient", 0, HETEROSKEDASTICITY, CLUSTERS, NAMES_COLUMNS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return new WildKClassTest(model, request.parameter(model), request.estimator(Estimator.TSLS))
          .test(request.firstBeta0(), request.tails(), request.law(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      if (!saved.isBootstrap()) {
        return WILD_T.inversion(saved);
      }
      IvModel model = saved.model();
      return new WildKClassTest(model, saved.parameter(model), saved.estimator(Estimator.TSLS))
          .inversion(saved.tails(), saved.law(), saved.plan());
    }
  },
  SUBVECTOR_AR(COEFFICIENT, "Subvector Anderson-Rubin", 0, WEAK_INSTRUMENTS, NAMES_COLUMNS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return request.subvector(model).test(request.firstBeta0());
    }

    @Override
    Inversion inversion(Request saved) {
      return saved.subvector(saved.model()).inversion(saved.in().text("reference"));
    }
  },
  LEAVE_OUT_AR(
      COEFFICIENT,
      "Leave-out Anderson-Rubin",
      0,
      WEAK_INSTRUMENTS,
      MANY_INSTRUMENTS,
      MANY_CONTROLS,
      HETEROSKEDASTICITY,
      CLUSTERS,
      LEAVES_OUT,
      ON_REQUEST) {
    @Override
    TestResult run(IvModel model, Request request) {
      return LeaveOutArTest.test(model, request.beta0(), request.plan());
    }

    @Override
    Inversion inversion(Request saved) {
      return LeaveOutArTest.inversion(saved.in().group("curves"));
    }
  },
  LEAVE_OUT_T(
      COEFFICIENT,
      "Leave-out t",
      0,
      WEAK_INSTRUMENTS,
      MANY_INSTRUMENTS,
      MANY_CONTROLS,
      HETEROSKEDASTICITY,
      CLUSTERS,
      LEAVES_OUT,
      ON_REQUEST) {
    @Override
    TestResult run(IvModel model, Request request) {
      Estimator estimator = request.estimator(Estimator.LEAVE_OUT);
      return LeaveOutTTest.test(model, request.firstBeta0(), estimator, request.isCorrected());
    }

    @Override
    Inversion inversion(Request saved) {
      return LeaveOutTTest.inversion(saved.in().group("curve"));
    }
  },
  SARGAN_2SLS(OVERIDENTIFICATION, "Sargan at 2SLS", 0) {
    @Override
    TestResult run(IvModel model, Request request) {
      return Sargan.test(model, Estimator.TSLS, request.plan());
    }
  },
  SARGAN(OVERIDENTIFICATION, "Sargan", 3, MANY_INSTRUMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return Sargan.test(model, request.estimator(Estimator.B2SLS), request.plan());
    }
  },
  JACKKNIFE_J(
      OVERIDENTIFICATION, "Jackknife J", 5, MANY_INSTRUMENTS, HETEROSKEDASTICITY, LEAVES_OUT) {
    @Override
    TestResult run(IvModel model, Request request) {
      return JackknifeJ.test(model, request.plan());
    }
  },
  HANSEN(OVERIDENTIFICATION, "Hansen J", 4, HETEROSKEDASTICITY, CLUSTERS, INVERTS_MOMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return HansenTest.test(model, request.law(), request.plan());
    }
  },
  C(OVERIDENTIFICATION, "C", 0, HETEROSKEDASTICITY, CLUSTERS, INVERTS_MOMENTS, NAMES_COLUMNS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return CTest.test(model, List.of(request.in().texts("suspect")), request.isRobust());
    }
  },
  LEAVE_OUT_J(
      OVERIDENTIFICATION,
      "Leave-out J",
      0,
      MANY_INSTRUMENTS,
      MANY_CONTROLS,
      HETEROSKEDASTICITY,
      CLUSTERS,
      LEAVES_OUT,
      ON_REQUEST) {
    @Override
    TestResult run(IvModel model, Request request) {
      return LeaveOutJTest.test(model, request.plan());
    }
  },
  DWH(EXOGENEITY, "Durbin-Wu-Hausman", 1, WEAK_INSTRUMENTS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return DurbinWuHausman.test(model, request.resampled(), request.plan());
    }
  },
  WILD_DWH(
      EXOGENEITY, "Robust Durbin-Wu-Hausman", 2, WEAK_INSTRUMENTS, HETEROSKEDASTICITY, CLUSTERS) {
    @Override
    TestResult run(IvModel model, Request request) {
      return WildDwhTest.test(model, request.law(), request.plan());
    }
  };

  private final Question question;
  private final String label;
  private final int placeInDiagnosis;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Trait> traits;

  /** A place of zero leaves the test out of {@code iv_diagnose()}. */
  Catalogue(Question question, String label, int placeInDiagnosis, Trait... traits) {
    this.question = question;
    this.label = label;
    this.placeInDiagnosis = placeInDiagnosis;
    this.traits = List.of(traits);
  }

  /** The entry with this name in R. */
  public static Optional<Catalogue> named(String name) {
    return List.of(values()).stream().filter(entry -> entry.toString().equals(name)).findFirst();
  }

  /** Runs the test, and reports any rows that it drops. */
  public TestResult test(IvModel model, Request request, Values dropped) {
    if (question == OVERIDENTIFICATION && !has(NAMES_COLUMNS)) {
      IvChecks.overidentified(model);
    }
    // A test that refuses the model's dependence should say so before any row is dropped.
    boolean drops = has(LEAVES_OUT) && suits(model.dependence());
    if (drops && this == JACKKNIFE_AR) {
      JackknifeCurve.checkSize(model);
    }
    return run(drops ? ModelCalls.withoutLeverageOne(model, dropped) : model, request);
  }

  /** What its null hypothesis is about. */
  public Question question() {
    return question;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  abstract TestResult run(IvModel model, Request request);

  /** The test at every null value, from what its result kept. */
  Inversion inversion(Request saved) {
    throw new Refusal("The test \"" + this + "\" gives no confidence set.");
  }

  String label() {
    return label;
  }

  int placeInDiagnosis() {
    return placeInDiagnosis;
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  boolean suits(Dependence dependence) {
    return dependence.isIndependent()
        || (has(CLUSTERS) && (!has(LEAVES_OUT) || dependence.hasIndependentUnits()));
  }
}
