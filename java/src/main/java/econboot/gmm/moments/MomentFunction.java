package econboot.gmm.moments;

import java.util.List;
import java.util.Optional;

/** A user's moments, which are costly to ask for, and so are asked for many at a time. */
public interface MomentFunction {
  /** For each theta the columns of the moments, in which entries need not be finite. */
  List<double[][]> at(List<double[]> thetas);

  /** For each theta the columns of the Jacobian of their mean, if the user knows it. */
  default Optional<List<double[][]>> jacobians(List<double[]> thetas) {
    return Optional.empty();
  }
}
