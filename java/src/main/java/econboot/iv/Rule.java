package econboot.iv;

import econboot.iv.fit.Estimator;
import java.util.Optional;

/**
 * The diagnosis's advice. For each question the first rule is taken that suits the design and whose
 * test accepts the data. ?iv_diagnose has this table in words, and inst/simulations/diagnosis.md
 * the evidence; rerun that after any change here or in {@link Features}.
 */
enum Rule {
  FEW_INSTRUMENTS(Catalogue.WILD_CLR),
  FEW_CLUSTERS(Catalogue.WILD_T),
  MANY_AND_WEAK(Catalogue.LEAVE_OUT_AR),
  WEAK(Catalogue.WILD_AR),
  ANY_DESIGN(Catalogue.LEAVE_OUT_T),
  STRONG(Catalogue.WILD_T),
  STRONG_AND_LARGE(Catalogue.WILD_K_CLASS),
  FEW_RESTRICTIONS(Catalogue.HANSEN),
  MANY_RESTRICTIONS(Catalogue.JACKKNIFE_J),
  ANY_RESTRICTIONS(Catalogue.LEAVE_OUT_J),
  EXOGENEITY(Catalogue.WILD_DWH);

  private final Catalogue test;

  Rule(Catalogue test) {
    this.test = test;
  }

  /** The estimator to report; with weak instruments there is none. */
  static Optional<Estimator> estimator(Features design) {
    if (design.isWeak()) {
      return Optional.empty();
    }
    if (design.isStrong()) {
      return Optional.of(Estimator.TSLS);
    }
    // HFUL, like LIML, estimates no average of effects that differ.
    boolean hful = design.suitsJackknife() && !design.dummies();
    return Optional.of(hful ? Estimator.HFUL : Estimator.LEAVE_OUT);
  }

  Catalogue test() {
    return test;
  }

  boolean suits(Features design) {
    boolean drawsLeavingOut = design.leavesOut() && !design.hasFewClusters();
    boolean strongAndFew = design.isStrong() && design.instruments() <= 20;
    return switch (this) {
      case FEW_INSTRUMENTS ->
          design.hasOneEffect() && design.hasFewInstruments() && design.hasFewControls();
      case FEW_CLUSTERS ->
          design.hasOneEffect()
              && design.hasFewClusters()
              && strongAndFew
              && design.hasFewControls();
      case MANY_AND_WEAK -> design.hasOneEffect() && design.isWeak() && drawsLeavingOut;
      case WEAK ->
          design.hasOneEffect()
              && design.isWeak()
              && design.hasRoomForMoments()
              && design.hasModerateControls();
      case ANY_DESIGN -> design.leavesOut();
      case STRONG -> design.endogenous() == 1 && design.isStrong() && design.hasModerateControls();
      case STRONG_AND_LARGE ->
          design.isStrong() && design.units() >= 50 && design.hasModerateControls();
      case FEW_RESTRICTIONS -> design.isOveridentified() && strongAndFew;
      case MANY_RESTRICTIONS -> design.isOveridentified() && design.suitsJackknife();
      case ANY_RESTRICTIONS -> design.isOveridentified() && !design.isWeak() && drawsLeavingOut;
      case EXOGENEITY -> design.units() > 1 && design.hasUnitsForControls();
    };
  }

  /** Whether it takes a series in blocks, and not with its kernel. */
  boolean takesBlocks() {
    return this != FEW_INSTRUMENTS;
  }

  /** Whether its test has no asymptotic reference, or one that fails where the rule applies. */
  boolean needsDraws() {
    return switch (this) {
      case FEW_CLUSTERS, MANY_AND_WEAK, WEAK, STRONG, ANY_RESTRICTIONS -> true;
      default -> false;
    };
  }

  /** The usual t-test has no draws. */
  boolean draws() {
    return this != STRONG_AND_LARGE;
  }
}
