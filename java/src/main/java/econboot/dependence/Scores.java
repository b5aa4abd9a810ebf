package econboot.dependence;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * A short vector for each row, such as a residual times the instruments. It is never held whole.
 */
public interface Scores {
  /** The sum of the rows' outer products. */
  Matrix gram();

  /** The sums by group, one to a column, for groups numbered from 0 below {@code count}. */
  Matrix sumsBy(int[] groups, int count);

  /** Scores that are already summed by the only groups that will be asked for. */
  static Scores summed(Matrix sums) {
    return new Scores() {
      @Override
      public Matrix gram() {
        return sums.times(sums.transpose());
      }

      @Override
      public Matrix sumsBy(int[] groups, int count) {
        return sums;
      }
    };
  }

  /** The trace of {@link #gram}. */
  default double squares() {
    return gram().trace();
  }

  /** The sum of the squares of {@link #sumsBy}. */
  default double squaresBy(int[] groups, int count) {
    return Arrays.stream(sumsBy(groups, count).rows())
        .mapToDouble(row -> Vectors.dot(row, row))
        .sum();
  }

  /** Each row's vector times a matrix from the left. */
  default Scores mapped(Matrix map) {
    Scores source = this;
    return new Scores() {
      @Override
      public Matrix gram() {
        return map.sandwich(source.gram());
      }

      @Override
      public Matrix sumsBy(int[] groups, int count) {
        return map.times(source.sumsBy(groups, count));
      }
    };
  }
}
