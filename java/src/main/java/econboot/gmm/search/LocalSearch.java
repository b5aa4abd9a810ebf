package econboot.gmm.search;

import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Minimises the squared length of any smooth vector function in a box, by {@link TrustSearch}.
 *
 * @param function gives the vector at each of some points; it need not be finite
 */
public record LocalSearch(UnaryOperator<List<double[]>> function, Box box) {
  /** The lowest of the minima that the starts lead to. */
  public Minimum from(List<double[]> starts) {
    Rivals rivals = new Rivals(starts, box);
    while (rivals.searches().stream().anyMatch(TrustSearch::active)) {
      for (TrustSearch search : rivals.searches()) {
        Workers.checkpoint();
        if (search.active()) {
          search.advance(around(search.proposal()));
        }
      }
      rivals.prune();
    }
    return rivals.best();
  }

  /** So many of the points at which the criterion is lowest. */
  public List<double[]> lowest(List<double[]> points, int count) {
    double[] lengths = function.apply(points).stream().mapToDouble(Vectors::norm).toArray();
    return IntStream.range(0, lengths.length)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> lengths[k]))
        .limit(count)
        .map(points::get)
        .toList();
  }

  /** The function's quadratic model around a point. */
  private Polynomial around(double[] point) {
    Stencil stencil = new Stencil(new Monomials(box.size(), 2), point, box);
    return stencil.fit(function.apply(stencil.points()).toArray(double[][]::new));
  }
}
