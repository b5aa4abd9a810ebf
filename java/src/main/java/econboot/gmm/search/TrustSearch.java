package econboot.gmm.search;

import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * A local search for a criterion that is costly to evaluate. It proposes a point, is handed a
 * quadratic model of the weighted moments there, and proposes that model's minimum in a trust
 * region. Being driven from outside, many searches can share each question to R.
 */
public final class TrustSearch {
  private static final int MAX_ROUNDS = 200;

  /** After a step this short the model's minimum is taken on trust. */
  private static final double LAST_STEP = 1e-5;

  private static final double FLAT = 1e-13;

  /** A search whose model could not close the gap to a rival in so many steps gives up. */
  private static final double PATIENCE = 50;

  /** A scout starts close to its minimum, so after this many rounds it must promise to lead. */
  private static final int SCOUT_ROUNDS = 2;

  private final Box box;
  private final boolean scout;
  private Polynomial model;
  private Minimum reached = Minimum.FAILED;
  private Minimum proposal;
  private double radius = 1;
  private double step;
  private int rounds;
  private boolean active = true;
  private boolean yielded;

  TrustSearch(double[] start, Box box, boolean scout) {
    this.box = box;
    this.scout = scout;
    proposal = new Minimum(start, Double.NaN);
  }

  public boolean active() {
    return active;
  }

  /** The point at which the next model is wanted. */
  public double[] proposal() {
    return proposal.point();
  }

  /** The lowest point so far; once the search has ended by itself, its minimum. */
  Minimum reached() {
    return reached;
  }

  /** Whether the search was still moving when its rounds ran out. */
  boolean exhausted() {
    return rounds == MAX_ROUNDS;
  }

  /** Takes the model at the proposal, and makes the next proposal or ends. */
  public void advance(Polynomial next) {
    double[] residuals = next.at(proposal.point());
    double value = Vectors.dot(residuals, residuals);
    if (Double.isFinite(value) && !(value > reached.value())) {
      if (reached.value() - value > promise() / 2) {
        radius = Math.max(radius, 3 * step);
      }
      model = next;
      reached = new Minimum(proposal.point(), value);
    } else if (reached.found()) {
      radius = step / 4;
    } else {
      active = false;
      return;
    }
    Minimum lowest = new Descent(model, box.near(reached.point(), radius)).from(reached.point());
    proposal = new Minimum(box.clip(lowest.point()), lowest.value());
    step = distance(proposal.point(), reached.point());
    if (step < LAST_STEP || !(promise() > FLAT * reached.value())) {
      reached = proposal.orLower(reached);
      active = false;
    } else {
      active = ++rounds < MAX_ROUNDS;
    }
  }

  /** Ends this search if it is heading where a better rival is, or has no hope of catching it. */
  void yieldTo(TrustSearch rival) {
    if (!active || !rival.reached.found()) {
      return;
    }
    boolean merging =
        rival.active
            && rival.proposal.value() <= proposal.value()
            && distance(proposal(), rival.proposal()) < step / 8;
    boolean settling = step < radius / 2;
    boolean hopeless = settling && reached.value() - PATIENCE * promise() > rival.reached.value();
    yielded = merging || hopeless || (scout && isOutdoneBy(rival));
    active = !yielded;
  }

  /** Carries on if it ended for a rival's sake. */
  void resume() {
    active |= yielded;
    yielded = false;
  }

  private boolean isOutdoneBy(TrustSearch rival) {
    double lead = reached.value() - rival.reached.value();
    return lead > (rounds < SCOUT_ROUNDS ? 2 : 1) * promise()
        || (lead > 0 && !rival.active && distance(proposal(), rival.proposal()) < step / 4);
  }

  private double promise() {
    return reached.value() - proposal.value();
  }

  private static double distance(double[] a, double[] b) {
    return Arrays.stream(Vectors.minus(a, b)).map(Math::abs).max().orElseThrow();
  }
}
