package econboot.iv.wildt;

import econboot.data.Column;
import econboot.dependence.Ability;
import econboot.iv.clusters.JackknifeErrors;
import econboot.iv.model.Contrasts;
import econboot.iv.model.IvModel;
import econboot.run.Refusal;

/** Which residuals the wild bootstrap of least squares flips (MacKinnon, Nielsen and Webb 2023). */
public enum WildScores {
  /** Those of the restricted fit: WCR-C. */
  PLAIN,

  /** For each cluster, those of the restricted fit without it: WCR-S. */
  JACKKNIFE;

  /** From the plain ones, in which they are linear. */
  double[][] errors(Contrasts tested, double[]... residuals) {
    check(tested.model());
    return this == PLAIN ? residuals : JackknifeErrors.of(tested, residuals);
  }

  /** Refuses a model that they do not suit. */
  public void check(IvModel model) {
    if (this == PLAIN) {
      return;
    }
    if (model.endogenousCount() > 0) {
      throw new Refusal(
          "`scores = \"jackknife\"` belongs to least squares.",
          "The model has the endogenous "
              + Refusal.quote(Column.names(model.data().endogenous()))
              + ".",
          "Leave `scores` out.");
    }
    model
        .dependence()
        .require(Ability.LEAVE_OUT_UNITS, "`scores = \"jackknife\"`", "Leave `scores` out.");
  }
}
