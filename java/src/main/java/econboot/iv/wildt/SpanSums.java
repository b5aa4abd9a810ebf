package econboot.iv.wildt;

import econboot.iv.draws.Combination;
import econboot.iv.draws.DrawnColumns;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.WildColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * What a draw's t-ratio needs at every null value, of the columns V that span its data. In order:
 * V'H V; the variance of the scores; unless by 2SLS, V'M V; and with controls, d'V.
 *
 * <p>The scores are each left vector times each column of Mw V. The left vectors are H V but for
 * its first column, which is in no regressor; unless by 2SLS, the same of Mw V; and with controls,
 * d. Their variance is only ever used for one mix of the left vectors times one of the columns.
 *
 * @param dual in the coordinates of the controls
 */
record SpanSums(Coefficient coefficient, WildColumns columns, double[] dual)
    implements WildStatistics {
  /** How many scores there are. */
  static int scores(Coefficient coefficient) {
    int width = 2 * coefficient.size();
    return width
        * ((width - 1) * (coefficient.isTwoStage() ? 1 : 2) + (coefficient.hasControls() ? 1 : 0));
  }

  /** How many sums a draw has. */
  static int count(Coefficient coefficient) {
    int width = 2 * coefficient.size();
    return DrawnForms.length(scores(coefficient))
        + DrawnForms.length(width) * (coefficient.isTwoStage() ? 1 : 2)
        + (coefficient.hasControls() ? width : 0);
  }

  /** The t-ratio of one draw's sums. */
  static double ratio(Coefficient coefficient, Coefficient.Null under, double[] sums) {
    double[][] mixes = under.mixes();
    int width = mixes[0].length;
    int scores = scores(coefficient);
    int first = DrawnForms.length(width);
    Matrix explained = between(sums, 0, mixes);
    Matrix residual =
        coefficient.isTwoStage()
            ? explained
            : between(sums, first + DrawnForms.length(scores), mixes);
    Matrix all = new Matrix(mixes, width);
    double[] withDual =
        coefficient.hasControls()
            ? all.times(Arrays.copyOfRange(sums, sums.length - width, sums.length))
            : new double[mixes.length];
    Coefficient.Fit fit = coefficient.fit(new Moments(explained, residual), withDual);
    double[] influence = all.transposeTimes(fit.influence());
    double[] residuals = all.transposeTimes(fit.contrast());
    double[] score = new double[scores];
    for (int left = 0; left < scores / width; left++) {
      boolean isDual = coefficient.hasControls() && left == scores / width - 1;
      double weight =
          isDual
              ? 1
              : influence[1 + left % (width - 1)]
                  * (left < width - 1 ? 1 + fit.excess() : -fit.excess());
      for (int c = 0; c < width; c++) {
        score[left * width + c] = weight * residuals[c];
      }
    }
    double variance = coefficient.correction() * DrawnForms.form(sums, first, score, score);
    double ratio = (fit.estimate() - under.centre()) / Math.sqrt(variance);
    return Double.isFinite(ratio) ? ratio : Double.NaN;
  }

  @Override
  public int count() {
    return count(coefficient);
  }

  @Override
  public long doublesPerLane() {
    return columns.doublesPerLane(scores(coefficient));
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    DrawnColumns drawn = columns.draw(weights, lanes);
    List<Combination> left = new ArrayList<>();
    Combination[] right = new Combination[columns.count()];
    for (int c = 0; c < right.length; c++) {
      double[][] alone = drawn.alone(c);
      right[c] = drawn.partialled(alone);
      if (c > 0) {
        left.add(drawn.explained(alone));
      }
    }
    if (!coefficient.isTwoStage()) {
      left.addAll(List.of(right).subList(1, right.length));
    }
    if (coefficient.hasControls()) {
      left.add(drawn.ofControls(dual));
    }
    double[][] withDual = coefficient.hasControls() ? drawn.productsWith(dual) : new double[0][];
    IntFunction<Matrix> variance = drawn.variance(left.toArray(Combination[]::new), right);
    return lane -> {
      Matrix residual =
          coefficient.isTwoStage() ? new Matrix(0, 0) : drawn.moments(lane).residual();
      return Vectors.concat(
          DrawnForms.pack(drawn.explained(lane), variance.apply(lane), residual),
          Lanes.lane(withDual, lane));
    };
  }

  private static Matrix between(double[] sums, int first, double[][] mixes) {
    Matrix out = new Matrix(mixes.length, mixes.length);
    for (int a = 0; a < mixes.length; a++) {
      for (int b = 0; b <= a; b++) {
        out.set(a, b, DrawnForms.form(sums, first, mixes[a], mixes[b]));
      }
    }
    return out.mirrorLower();
  }
}
