package econboot.iv;

import econboot.iv.fit.Estimator;
import econboot.iv.strength.Assessment.Verdict;
import econboot.iv.strength.Features;
import econboot.iv.strength.Features.Kind;
import java.util.Locale;
import java.util.Optional;

/**
 * The rows of the diagnosis's advice. The row depends on the design alone, so it is no pretest; the
 * verdict on strength chooses only the estimate and the test of validity. ?iv_diagnose has this
 * table in words, and inst/simulations/diagnosis.md the evidence: rerun that after any change.
 */
enum Rule {
  NONE,
  UJIVE,
  LEAVE_OUT,
  SUBVECTOR,
  CLR,
  AR,
  LEAST_SQUARES;

  /** With fewer clusters the leave-out J is not reliable. */
  private static final int CLUSTERS_FOR_J = 20;

  /** The first row that holds. */
  static Rule of(Features design) {
    if (design.hasTooFewUnits()) {
      return NONE;
    }
    if (design.endogenous() == 0) {
      return LEAST_SQUARES;
    }
    boolean simple = design.endogenous() == 1 && !design.hasManyControls();
    if (design.needsLeavingOut()) {
      return !design.leavesOut() ? NONE : simple && design.kind() == Kind.ROWS ? UJIVE : LEAVE_OUT;
    }
    if (design.endogenous() > 1) {
      return SUBVECTOR;
    }
    boolean spread =
        design.instruments() > 1 && design.units().effective() >= 3 * design.instruments();
    return simple && spread && (design.kind() == Kind.ROWS || design.kind() == Kind.CLUSTERS)
        ? CLR
        : AR;
  }

  /** The estimator that goes with its set. */
  Estimator estimator() {
    return switch (this) {
      case UJIVE -> Estimator.UJIVE;
      case LEAVE_OUT -> Estimator.LEAVE_OUT;
      case LEAST_SQUARES -> Estimator.OLS;
      default -> Estimator.TSLS;
    };
  }

  /** Whether that estimate may be quoted. */
  boolean quotes(Verdict verdict) {
    return this == LEAST_SQUARES
        || (this != NONE && (verdict == Verdict.STRONG || verdict == Verdict.JOINTLY_STRONG));
  }

  /** Its test of a question, if it has one. */
  Optional<Catalogue> test(Question question, Features design, Verdict verdict) {
    if (this == NONE || (this == LEAST_SQUARES && question != Question.COEFFICIENT)) {
      return Optional.empty();
    }
    return switch (question) {
      case COEFFICIENT -> Optional.of(ofCoefficient());
      case OVERIDENTIFICATION ->
          design.instruments() > design.endogenous() && quotes(verdict)
              ? ofValidity(design)
              : Optional.empty();
      case EXOGENEITY -> Optional.of(Catalogue.WILD_DWH).filter(test -> !design.hasManyControls());
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  private Catalogue ofCoefficient() {
    return switch (this) {
      case UJIVE, LEAVE_OUT -> Catalogue.LEAVE_OUT_T;
      case SUBVECTOR -> Catalogue.ROBUST_SUBVECTOR_AR;
      case CLR -> Catalogue.WILD_CLR;
      case LEAST_SQUARES -> Catalogue.WILD_K_CLASS;
      default -> Catalogue.WILD_AR;
    };
  }

  private Optional<Catalogue> ofValidity(Features design) {
    return switch (this) {
      case UJIVE -> Optional.of(Catalogue.JACKKNIFE_J);
      case LEAVE_OUT ->
          Optional.of(Catalogue.LEAVE_OUT_J)
              .filter(test -> design.units().count() >= CLUSTERS_FOR_J);
      default -> Optional.of(Catalogue.HANSEN);
    };
  }
}
