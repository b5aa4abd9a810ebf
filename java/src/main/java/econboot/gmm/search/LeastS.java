package econboot.gmm.search;

import econboot.inference.Inversion;
import econboot.inference.JointSet;
import econboot.inference.Profile;
import econboot.inference.Reference;
import java.util.List;

/**
 * The subvector test of Stock and Wright (2000): the least S over the parameters that are not
 * tested. This makes its sets, given the {@link Surface#minima} at any values of the tested ones.
 */
public interface LeastS {
  /** The local minima, the lowest first, while some parameters are held; points are parameters. */
  List<Minimum> minima(int[] held, double[] values);

  /** Where the values of a parameter lie. */
  Profile.Axis axis(int parameter);

  /** The statistic; NaN if S exists at no value of the other parameters. */
  default double least(int[] held, double... values) {
    List<Minimum> minima = minima(held, values);
    return minima.isEmpty() ? Double.NaN : minima.get(0).value();
  }

  /** The test of one parameter. Each piece of its set holds a local minimum over them all. */
  default Inversion inversion(int parameter, Reference reference) {
    return new Profile(
            value -> least(new int[] {parameter}, value),
            axis(parameter),
            () ->
                minima(new int[0], new double[0]).stream()
                    .mapToDouble(minimum -> minimum.point()[parameter])
                    .toArray())
        .under(reference);
  }

  /** The test of two. */
  default JointSet joint(int[] tested, Reference reference) {
    return new JointSet(
        (first, second) ->
            axis(tested[0]).holds(first) && axis(tested[1]).holds(second)
                ? least(tested, first, second)
                : Double.POSITIVE_INFINITY,
        inversion(tested[0], reference),
        inversion(tested[1], reference));
  }
}
