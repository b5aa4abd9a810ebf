package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.LocalSearch;
import econboot.gmm.search.Tangent;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Moment conditions on a data set, as functions of parameters whose natural scale is one. */
public interface MomentModel {
  /** T, the number of observations. */
  int rows();

  /** H, the number of moments. */
  int conditions();

  /** Each moment's root mean square where the parameters are zero. */
  double[] sizes();

  /** The bounds on the p parameters. */
  Box box();

  /** The columns of the moments at a point. */
  double[][] at(double[] point);

  /** The same at each of a few points. */
  default List<double[][]> at(List<double[]> points) {
    return points.stream().map(this::at).toList();
  }

  /** A summary of those columns at each of some points. */
  default List<double[]> summaries(List<double[]> points, Function<double[][], double[]> summary) {
    return points.stream().map(this::at).map(summary).toList();
  }

  /** Their means at each of some points; NaN where the moments fail. */
  default List<double[]> means(List<double[]> points) {
    return summaries(points, MomentFunction::mean);
  }

  /** The search for the point at which such a summary is shortest. */
  default LocalSearch search(Function<double[][], double[]> summary) {
    return new LocalSearch(points -> summaries(points, summary), box());
  }

  /** The model whose columns are a linear map of these, such as their sums by block. */
  MomentModel mapped(UnaryOperator<double[]> map);

  /** The original sample. */
  Samples sample();

  /** The mean of the moments and its Jacobian at a point. */
  Tangent tangent(double[] point);

  /** Turns a batch's counts into its resamples, recentred at the estimate in each of the ways. */
  Function<Counts, List<Samples>> resampler(Tangent estimate, List<Recentring> kinds);

  /** Roughly how many doubles a resample holds, besides its counts. */
  long doublesPerDraw();
}
