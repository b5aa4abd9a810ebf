package econboot.iv.clusters;

import econboot.dependence.Dependence;
import econboot.iv.model.Contrasts;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * How few clusters carry each of some combinations.
 *
 * @param effectiveClusters that of Carter, Schnepel and Steigerwald (2017), for uncorrelated errors
 * @param neededCluster the first one without which it cannot be estimated, from 1; or zero
 */
public record Carriers(double[] effectiveClusters, int[] neededCluster) {
  /** Below this effective number R prints a note. */
  private static final int FEW = 5;

  /**
   * A test looks for a needed cluster if that takes so many multiplications, or if few carry it.
   */
  private static final double CHEAP = 3e8;

  private static final double MOST_ENTRIES = 3e7;

  /** From the fits without each cluster. */
  public static Carriers of(List<LeftOutFits.Part> parts) {
    return new Carriers(LeftOutFits.effectiveClusters(parts), LeftOutFits.needed(parts));
  }

  /** For a test, over the units that its draws flip. */
  public static Carriers of(Contrasts tested) {
    IvModel model = tested.model();
    Dependence units = model.dependence();
    double[] effective = new double[tested.estimates().length];
    for (int c = 0; c < effective.length; c++) {
      double[] own = tested.influences()[c];
      double[] shares = Vectors.productsBy(own, own, units.unitOf(), units.units());
      effective[c] = Math.pow(Arrays.stream(shares).sum() / Vectors.norm(shares), 2);
    }
    double entries = (double) model.rows() * ClusterDesign.width(model);
    boolean looks =
        entries * ClusterDesign.width(model) <= CHEAP
            || (entries <= MOST_ENTRIES
                && Arrays.stream(effective).anyMatch(number -> number < FEW));
    if (units.clusters() == 0 || !looks) {
      return new Carriers(effective, new int[effective.length]);
    }
    return new Carriers(
        effective,
        new LeftOutFits(ClusterDesign.of(model), tested.residuals(), tested.inBasis()).needed());
  }
}
