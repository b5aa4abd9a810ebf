package econboot.data;

import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * Vectors that are each cut into a piece for each group, which is zero in the other groups' rows.
 * The pieces are numbered with the group changing fastest.
 */
public record Pieces(double[][] vectors, int[] groupOf, int groups) {
  /** How many pieces there are. */
  public int count() {
    return vectors.length * groups;
  }

  /** One of them, in a new array. */
  public double[] piece(int index) {
    double[] vector = vectors[index / groups];
    int group = index % groups;
    double[] out = new double[vector.length];
    Arrays.setAll(out, r -> groupOf[r] == group ? vector[r] : 0);
    return out;
  }

  /** A vector's product with each piece. */
  public double[] times(double[] other) {
    double[] out = new double[count()];
    for (int v = 0; v < vectors.length; v++) {
      double[] own = Vectors.productsBy(other, vectors[v], groupOf, groups);
      System.arraycopy(own, 0, out, v * groups, groups);
    }
    return out;
  }
}
