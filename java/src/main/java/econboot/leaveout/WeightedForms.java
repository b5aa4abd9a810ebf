package econboot.leaveout;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.function.IntFunction;

/**
 * V'A V and V'Pw V in each lane, where V is some fixed vectors times the lane's signs of the units.
 */
public interface WeightedForms {
  /** One lane's two matrices. */
  record Forms(Matrix leaveOut, Matrix inControls) {
    /** From V'Pw V, V'P V and a lane's own part (Mw V)'T (Mw V). */
    static Forms of(Matrix inControls, Matrix inAll, Matrix ownPart) {
      return new Forms(inAll.minus(inControls).minus(ownPart), inControls);
    }
  }

  /** The unit of each row of the signs that {@link #compute} reads. */
  int[] unitOf();

  /** How many doubles a lane holds. */
  long doublesPerLane();

  /** The forms of each lane; the signs can be read any number of times. */
  IntFunction<Forms> compute(Lanes.Source signs, int lanes);
}
