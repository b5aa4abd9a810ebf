package econboot.gmm.search;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The local searches of one criterion. */
public record Rivals(List<TrustSearch> searches) {
  public Rivals(List<double[]> starts, Box box) {
    this(starts.stream().map(start -> new TrustSearch(start, box, false)).toList());
  }

  /** These searches and some scouts, which soon give up unless they are about to take the lead. */
  public Rivals withScouts(List<double[]> starts, Box box) {
    Stream<TrustSearch> scouts = starts.stream().map(start -> new TrustSearch(start, box, true));
    return new Rivals(Stream.concat(searches.stream(), scouts).toList());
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
    // The lowest may have yielded to one that then gave up, and would stop short of its minimum.
    if (searches.stream().noneMatch(TrustSearch::active)) {
      lowest().ifPresent(TrustSearch::resume);
    }
  }

  /** The lowest point of each search, the lowest first. */
  public List<Minimum> ends() {
    return searches.stream()
        .map(TrustSearch::reached)
        .filter(Minimum::found)
        .sorted(Comparator.comparingDouble(Minimum::value))
        .toList();
  }

  private Optional<TrustSearch> lowest() {
    return searches.stream()
        .filter(search -> search.reached().found())
        .min(Comparator.comparingDouble(search -> search.reached().value()));
  }

  /** The lowest point of all; a failure if that search never settled. */
  public Minimum best() {
    return lowest()
        .filter(search -> !search.exhausted())
        .map(TrustSearch::reached)
        .orElse(Minimum.FAILED);
  }
}
