package econboot.gmm.search;

import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;

/**
 * S for {@link SummedMoments} whose weights are linear or quadratic in a direction. It does not
 * change with the direction's length, so Newton's steps hold the largest coordinate still.
 *
 * @param basis for linear moments, orthonormal rows that span the weights allowed
 * @param quadratic whether the weights are instead the products of coordinates a >= b, row by row
 */
public record SummedSurface(SummedMoments moments, Matrix basis, boolean quadratic)
    implements Surface {
  private static final int MOST_STEPS = 200;
  private static final int DESCENTS_PER_COORDINATE = 6;
  private static final int HINTS = 3;

  /** A longer step could leave the valley in which it began. */
  private static final double LONGEST_STEP = 0.3;

  private static final double FIRST_DAMPING = 1e-3;
  private static final double MOST_DAMPING = 1e12;

  /** A step that promises less than this share of 1 + S is the last. */
  private static final double CONVERGED = 1e-13;

  @Override
  public int size() {
    return basis.height();
  }

  @Override
  public int descents() {
    return DESCENTS_PER_COORDINATE * size();
  }

  @Override
  public double[] heights(List<double[]> directions) {
    double[] heights = new double[directions.size()];
    for (int k = 0; k < heights.length; k++) {
      heights[k] = moments.at(weights(directions.get(k)));
    }
    return heights;
  }

  /** The directions in which the sums are shortest; the first is LIML's. */
  @Override
  public List<double[]> hints() {
    if (quadratic) {
      return List.of();
    }
    Matrix sums = basis.times(moments.sums());
    double[][] axes = Eigen.of(sums.times(sums.transpose())).vectors().rows();
    return Arrays.stream(axes)
        .limit(Math.min(HINTS, size() - 1))
        .map(axis -> Arrays.copyOf(axis, size()))
        .toList();
  }

  @Override
  public Minimum descend(double[] start) {
    Workers.checkpoint();
    NewtonStep newton = new NewtonStep(size());
    Minimum reached = at(start);
    for (int steps = 0; reached.found() && steps < MOST_STEPS; steps++) {
      differentiate(reached.point(), newton);
      Minimum next = step(reached, newton);
      if (!(next.value() < reached.value())) {
        break;
      }
      reached = next;
    }
    return reached;
  }

  /** The least damped step that goes down, or the point itself if none promises to. */
  private Minimum step(Minimum from, NewtonStep newton) {
    for (double damping = 0;
        damping < MOST_DAMPING;
        damping = Math.max(FIRST_DAMPING, 4 * damping)) {
      if (newton.solve(damping)) {
        double share = Math.min(1, LONGEST_STEP / Vectors.norm(newton.step));
        if (!(newton.promise() > CONVERGED * (1 + from.value()))) {
          break;
        }
        Minimum next = at(Vectors.plus(from.point(), share, newton.step));
        if (next.value() < from.value()) {
          return next;
        }
      }
    }
    return from;
  }

  private Minimum at(double[] anyLength) {
    double[] direction = Vectors.scaled(anyLength, 1 / Vectors.norm(anyLength));
    return new Minimum(direction, moments.at(weights(direction)));
  }

  double[] weights(double[] direction) {
    double[] weights = new double[moments.sums().height()];
    for (int a = 0; a < direction.length; a++) {
      if (!quadratic) {
        SummedMoments.add(weights, direction[a], basis.row(a));
      }
      for (int b = 0; quadratic && b <= a; b++) {
        weights[SummedMoments.pair(a, b)] = direction[a] * direction[b];
      }
    }
    return weights;
  }

  /** The chain rule, from the weights to the direction. */
  private void differentiate(double[] direction, NewtonStep newton) {
    SummedMoments.Slopes slopes = moments.slopes(weights(direction));
    double[][] jacobian = quadratic ? productSlopes(direction) : basis.rows();
    int terms = slopes.gradient().length;
    int largest = 0;
    for (int a = 0; a < size(); a++) {
      double[] turned = new double[terms];
      for (int t = 0; t < terms; t++) {
        SummedMoments.add(turned, jacobian[a][t], slopes.hessian()[t]);
      }
      for (int b = 0; b <= a; b++) {
        double bend = quadratic ? slopes.gradient()[SummedMoments.pair(a, b)] : 0;
        newton.hessian[a][b] =
            SummedMoments.dot(turned, 0, jacobian[b], 0, terms) + (a == b ? 2 : 1) * bend;
      }
      newton.gradient[a] = SummedMoments.dot(slopes.gradient(), 0, jacobian[a], 0, terms);
      largest = Math.abs(direction[a]) > Math.abs(direction[largest]) ? a : largest;
    }
    // S changes by about one over a direction that the data do not identify.
    Arrays.fill(newton.scales, 1);
    Arrays.fill(newton.held, false);
    newton.held[largest] = true;
  }

  private double[][] productSlopes(double[] direction) {
    double[][] slopes = new double[size()][moments.sums().height()];
    for (int a = 0; a < size(); a++) {
      for (int b = 0; b <= a; b++) {
        slopes[a][SummedMoments.pair(a, b)] += direction[b];
        slopes[b][SummedMoments.pair(a, b)] += direction[a];
      }
    }
    return slopes;
  }
}
