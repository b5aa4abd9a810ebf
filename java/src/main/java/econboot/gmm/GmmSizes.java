package econboot.gmm;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.run.Refusal;

/** Refuses sizes that leave nothing to estimate or test, or that pass a limit. */
final class GmmSizes {
  /** The most moments and parameters, the same as in R/engine-limits.R. */
  static final int MAX_MOMENTS = 500;

  static final int MAX_PARAMETERS = 50;

  private GmmSizes() {}

  static void checkParameters(int parameters) {
    if (parameters > MAX_PARAMETERS) {
      throw new Refusal(
          "There may be at most " + MAX_PARAMETERS + " parameters.",
          "There are " + parameters + ".");
    }
  }

  static void checkIdentified(int conditions, int parameters) {
    if (conditions < parameters) {
      throw tooFew("A fit needs at least as many moments as parameters.", conditions, parameters);
    }
  }

  static void checkOveridentified(int conditions, int parameters) {
    if (conditions <= parameters) {
      throw tooFew(
          "An overidentification test needs more moments than parameters.", conditions, parameters);
    }
  }

  /** The degrees of freedom of the least S over so many parameters. */
  static int degreesLeft(int conditions, int free) {
    if (conditions <= free) {
      throw new Refusal(
          "The test needs more moments than parameters outside `parm`.",
          "The number of moments is " + conditions + ", and that of those parameters " + free + ".",
          "Add moments or instruments, or name more parameters in `parm`.");
    }
    return conditions - free;
  }

  static void checkWeight(Dependence dependence, int conditions) {
    int rows = dependence.unitOf().length;
    if (conditions > MAX_MOMENTS) {
      throw new Refusal(
          "There may be at most " + MAX_MOMENTS + " moments.", "There are " + conditions + ".");
    }
    if (rows <= conditions) {
      throw new Refusal(
          "The weight matrix needs more observations than moments.",
          "The number of observations is " + rows + ", and that of moments " + conditions + ".");
    }
    if (dependence.can(Ability.LEAVE_OUT_UNITS) && dependence.units() <= conditions) {
      throw new Refusal(
          "The weight matrix needs more clusters than moments.",
          "The number of clusters is "
              + dependence.clusters()
              + ", and that of moments "
              + conditions
              + ".",
          "Use fewer moments, or smaller clusters.");
    }
  }

  private static Refusal tooFew(String rule, int conditions, int parameters) {
    return new Refusal(
        rule,
        "The number of moments is " + conditions + ", and that of parameters " + parameters + ".",
        "Add moments or instruments.");
  }
}
