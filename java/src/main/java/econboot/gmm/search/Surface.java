package econboot.gmm.search;

import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The S of Stock and Wright as a function of {@link Directions}, and the one search for its least
 * value: a survey, and a descent from the bottom of each valley that it shows.
 */
public interface Surface {
  /** The number of coordinates of a direction: one more than the free parameters. */
  int size();

  /** S at each direction; NaN where its variance has no inverse. */
  double[] heights(List<double[]> directions);

  /** Further starts, for valleys that are too narrow for the survey. */
  List<double[]> hints();

  /** The local minimum to which a start leads. */
  Minimum descend(double[] start);

  /** How many of the survey's valleys are worth a descent. */
  int descents();

  /** The local minima, the lowest first; none if S exists nowhere. */
  default List<Minimum> minima() {
    Workers.checkpoint();
    List<Minimum> ends = new ArrayList<>();
    if (size() == 1) {
      double[] only = {1};
      ends.add(new Minimum(only, heights(List.of(only))[0]));
    } else {
      Directions survey = Directions.of(size());
      for (int valley : survey.valleys(heights(survey.points()), descents())) {
        ends.add(descend(survey.points().get(valley)));
      }
      hints().forEach(hint -> ends.add(descend(hint)));
    }
    ends.removeIf(end -> !end.found());
    ends.sort(Comparator.comparingDouble(Minimum::value));
    return ends;
  }
}
