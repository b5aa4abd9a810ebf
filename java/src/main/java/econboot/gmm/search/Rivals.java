package econboot.gmm.search;

import java.util.Comparator;
import java.util.List;

/** The local searches of one criterion. */
public record Rivals(List<TrustSearch> searches) {
  public Rivals(List<double[]> starts, Box box) {
    this(starts.stream().map(start -> new TrustSearch(start, box)).toList());
  }

  /** Ends the searches that another makes needless. */
  public void prune() {
    for (int k = 0; k < searches.size(); k++) {
      for (int other = 0; other < searches.size(); other++) {
        if (other != k) {
          searches.get(k).yieldTo(searches.get(other));
        }
      }
    }
  }

  /** The lowest point of all; a failure if that search never settled. */
  public Minimum best() {
    return searches.stream()
        .filter(search -> search.reached().found())
        .min(Comparator.comparingDouble(search -> search.reached().value()))
        .filter(search -> !search.exhausted())
        .map(TrustSearch::reached)
        .orElse(Minimum.FAILED);
  }
}
