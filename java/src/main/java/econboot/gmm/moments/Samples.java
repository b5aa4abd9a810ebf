package econboot.gmm.moments;

import econboot.gmm.search.Minimum;
import econboot.linalg.Matrix;
import java.util.List;
import java.util.Optional;

/**
 * The moments of several samples: the original alone, or a batch of recentred resamples. Each
 * sample's results depend on that sample alone.
 */
public interface Samples {
  /** The number of samples. */
  int count();

  /** For each sample the global minimum of |L gbar|^2; it fails where L is absent. */
  List<Minimum> minimise(List<Optional<Matrix>> whiteners);

  /** For each sample the uncentred mean outer product of its moments, where a point was found. */
  List<Optional<Matrix>> outerProducts(List<Minimum> points);
}
