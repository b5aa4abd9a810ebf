package econboot.iv.model;

import econboot.data.Column;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.List;

/**
 * Two orthonormal bases within the span of all instruments, one vector to a row, in the coordinates
 * of {@link IvModel#instruments}.
 *
 * @param controls the basis of {@link IvModel#controls}, k1 by K
 * @param excluded a basis of what the controls leave of the excluded instruments, l by K
 */
public record InstrumentSplit(Matrix controls, Matrix excluded) {
  public static InstrumentSplit of(IvModel model) {
    int size = model.instruments().rank();
    int count = model.controls().rank();
    Heap.require(
        4.0 * size * size
            + (double) count
                * (model.instruments().doublesPerLane() + model.controls().doublesPerLane()),
        "the robust variance of " + size + " moments");
    Matrix controls = controlCoordinates(model);
    List<Column> spanning =
        Column.numbered("", Vectors.concat(controls.rows(), Matrix.identity(size).rows()));
    double[][] basis =
        Projections.dense(spanning, new RankRule(Vectors.filled(size, 1), false)).basis();
    return new InstrumentSplit(controls, new Matrix(Arrays.copyOfRange(basis, count, size), size));
  }

  private static Matrix controlCoordinates(IvModel model) {
    int count = model.controls().rank();
    Lanes.Addend basis = model.controls().expansion(Matrix.identity(count).rows(), count);
    Lanes.Sum<double[][]> sum = model.instruments().coordinateSum(count);
    Lanes.sweep(
        model.rows(),
        count,
        1,
        (first, tiles) -> {
          Lanes.clear(tiles[0]);
          basis.addTo(first, tiles[0]);
          sum.add(first, tiles[0]);
        });
    return new Matrix(sum.finish(), count).transpose();
  }
}
