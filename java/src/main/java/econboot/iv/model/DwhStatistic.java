package econboot.iv.model;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;

/** The six Durbin-Wu-Hausman statistics: equation 2.5 of Doko Tchatoka (2014), for any g. */
public enum DwhStatistic {
  T2(0),
  T3(1),
  T4(2),
  DW1(3),
  DW2(4),
  DW3(5);

  private final int position;

  DwhStatistic(int position) {
    this.position = position;
  }

  /** This statistic among {@link #all} six. */
  public double among(double[] statistics) {
    return statistics[position];
  }

  /** All six, in order, for n rows of which m are left by the controls. */
  public static double[] all(Moments moments, int n, int m) {
    Matrix total = moments.total();
    double[] ols = moments.kClass(-1);
    double[] iv = moments.kClass(0);
    double[] gap = Vectors.minus(iv, ols);
    double olsSquares = total.quadraticForm(Moments.contrast(ols));
    double ivSquares = total.quadraticForm(Moments.contrast(iv));
    Matrix ivInverse = Moments.regressorBlock(moments.explained()).inverse();
    Matrix olsInverse = Moments.regressorBlock(total).inverse();
    // The difference of the two inverses, written as a product so that nothing cancels.
    Matrix delta = ivInverse.times(Moments.regressorBlock(moments.residual())).times(olsInverse);
    double distance = Vectors.dot(gap, delta.solve(gap));
    Matrix hausman = delta.scaled(ivSquares).plus(ivSquares - olsSquares, olsInverse);
    int g = gap.length;
    return new double[] {
      (m - 2 * g) * distance / (olsSquares - distance),
      (m - g) * distance / ivSquares,
      (m - g) * distance / olsSquares,
      n * Vectors.dot(gap, hausman.solve(gap)),
      n * distance / ivSquares,
      n * distance / olsSquares
    };
  }
}
