package econboot.iv.model;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Heap;

/**
 * The moments of GMM as two orthonormal bases, one vector to a row, in the coordinates of one
 * projection.
 *
 * @param controls a basis of the controls that are moments
 * @param excluded a basis of what all controls leave of the excluded instruments
 */
public record InstrumentSplit(Projection basis, Matrix controls, Matrix excluded) {
  /** Absorbed effects are partialled out, and are no moments. */
  public static InstrumentSplit withoutEffects(IvModel model) {
    if (model.data().absorbed().isEmpty()) {
      return of(model);
    }
    Projection reported = model.exogenous().reported();
    Projection basis =
        JoinedProjection.of(
            reported,
            model.exogenous().excluded().basis(),
            new RankRule(model.data().scale(), false));
    Matrix all = Matrix.identity(basis.rank());
    return new InstrumentSplit(
        basis,
        all.block(0, 0, reported.rank(), basis.rank()),
        all.block(reported.rank(), 0, basis.rank() - reported.rank(), basis.rank()));
  }

  /** Within all instruments, with the basis of {@link IvModel#controls}. */
  static InstrumentSplit of(IvModel model) {
    int size = model.instruments().rank();
    int count = model.controls().rank();
    Heap.require(
        4.0 * size * size
            + (double) count
                * (model.instruments().doublesPerLane() + model.controls().doublesPerLane()),
        "the robust variance of " + size + " moments");
    Matrix controls = controlCoordinates(model);
    return new InstrumentSplit(
        model.instruments(),
        controls,
        new Matrix(Projections.complement(controls.rows(), size), size));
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
