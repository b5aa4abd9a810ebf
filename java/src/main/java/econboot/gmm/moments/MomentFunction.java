package econboot.gmm.moments;

import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A user's moments, which are costly to ask for, and so are asked for many at a time. */
public interface MomentFunction {
  /** For each theta the columns of the moments, in which entries need not be finite. */
  List<double[][]> at(List<double[]> thetas);

  /** For each theta the means of those columns, which may be cheaper to bring over. */
  default List<double[]> means(List<double[]> thetas) {
    return at(thetas).stream().map(MomentFunction::mean).toList();
  }

  /** gbar. */
  static double[] mean(double[][] columns) {
    return Arrays.stream(columns).mapToDouble(Vectors::mean).toArray();
  }

  /** For each theta the columns of the Jacobian of their mean, if the user knows it. */
  default Optional<List<double[][]>> jacobians(List<double[]> thetas) {
    return Optional.empty();
  }

  /** The same, but NaN where the user's function fails: for points that no search has led to. */
  default MomentFunction lenient() {
    return this;
  }

  /** A map of each column. The Jacobians are kept, and so hold only if the map keeps the mean. */
  default MomentFunction mapped(UnaryOperator<double[]> map) {
    MomentFunction source = this;
    return new MomentFunction() {
      @Override
      public List<double[][]> at(List<double[]> thetas) {
        return source.at(thetas).stream().map(columns -> Vectors.map(columns, map)).toList();
      }

      @Override
      public Optional<List<double[][]>> jacobians(List<double[]> thetas) {
        return source.jacobians(thetas);
      }

      @Override
      public MomentFunction lenient() {
        return source.lenient().mapped(map);
      }
    };
  }
}
