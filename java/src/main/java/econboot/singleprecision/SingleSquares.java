package econboot.singleprecision;

import econboot.projection.SquaredProjection;

/** F(s, s) of a {@link SquaredProjection} for a dense basis, to about seven digits. */
interface SingleSquares {
  /** Starts a sum over a vector in each lane. */
  Sum open(int lanes);

  /** How many doubles one lane holds. */
  long doublesPerLane();

  /** Takes the rows in order, a tile at a time. */
  interface Sum {
    /** Where to write a row of the current tile. */
    float[] row(int row);

    /** Ends the tile of so many rows from {@code first} on. */
    void add(int first, int count);

    double[] finish();
  }
}
