package econboot.iv.draws;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.dependence.LaneVariance;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.projection.PairProducts;
import econboot.projection.Projection;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * {@link ScoreVariances} from a pass over the rows, under any dependence.
 *
 * @param weights those of the rows
 */
record RowVariances(
    WildBasis basis, NullColumns columns, Dependence dependence, Lanes.Source weights, int lanes)
    implements ScoreVariances.OfMoments {
  @Override
  public IntFunction<Matrix> ofProducts(Combination[] left, Combination[] right) {
    int count = left.length * right.length;
    LaneVariance variance = new LaneVariance(dependence, count, lanes);
    sweep(
        Stream.of(left, right).flatMap(Arrays::stream).toList(),
        count,
        (first, tiles) -> {
          int factors = left.length + right.length;
          double[][][] scores = Arrays.copyOfRange(tiles, factors, factors + count);
          for (int k = 0; k < count; k++) {
            multiply(scores[k], tiles[k / right.length], tiles[left.length + k % right.length]);
          }
          variance.add(first, scores);
        });
    return variance.finish();
  }

  @Override
  public IntFunction<Matrix> ofMoments(Combination vector, double[][] instruments) {
    List<Dependence.Term> terms = dependence.terms();
    List<Lanes.Sum<IntFunction<Matrix>>> sums =
        terms.stream()
            .map(Dependence.Term::part)
            .map(
                part ->
                    part.can(Ability.EXCHANGE_ROWS)
                        ? byRow(instruments)
                        : byCluster(instruments, part))
            .toList();
    sweep(List.of(vector), 0, (first, tiles) -> sums.forEach(sum -> sum.add(first, tiles[0])));
    return LaneVariance.signedSum(terms, t -> sums.get(t).finish());
  }

  /** Writes the vectors into the first tiles, and lends so many more. */
  private void sweep(List<Combination> vectors, int spare, Lanes.Visitor visitor) {
    List<Lanes.Addend> bases = vectors.stream().map(this::inBases).toList();
    Lanes.sweep(
        basis.controls().rows(),
        lanes,
        vectors.size() + Math.max(1, spare),
        (first, tiles) -> {
          double[][] drawn = tiles[tiles.length - 1];
          weights.fill(first, drawn);
          for (int k = 0; k < vectors.size(); k++) {
            Lanes.clear(tiles[k]);
            double[][] ofErrors = vectors.get(k).ofErrors();
            if (ofErrors.length > 0) {
              Kernel.addProduct(
                  tiles[k], Factor.columns(columns.errors(), first), ofErrors, 0, lanes);
              multiply(tiles[k], tiles[k], drawn);
            }
            bases.get(k).addTo(first, tiles[k]);
          }
          visitor.visit(first, tiles);
        });
  }

  /** All parts of a vector but its errors. */
  private Lanes.Addend inBases(Combination vector) {
    Lanes.Addend controls = expansion(basis.controls(), vector.inControls());
    Lanes.Addend further = expansion(basis.further(), vector.inFurther());
    return (first, tile) -> {
      Kernel.addProduct(tile, Factor.columns(columns.fixed(), first), vector.ofFixed(), 0, lanes);
      controls.addTo(first, tile);
      further.addTo(first, tile);
    };
  }

  private Lanes.Addend expansion(Projection projection, double[][] coordinates) {
    return coordinates.length == 0 ? (first, tile) -> {} : projection.expansion(coordinates, lanes);
  }

  private void multiply(double[][] out, double[][] a, double[][] b) {
    for (int r = 0; r < out.length; r++) {
      Lanes.multiply(out[r], a[r], b[r], lanes);
    }
  }

  private Lanes.Sum<IntFunction<Matrix>> byRow(double[][] instruments) {
    Lanes.Sum<double[][]> pairs = PairProducts.of(instruments, lanes);
    double[][] scratch = Lanes.allocate(Lanes.TILE_ROWS, lanes);
    return new Lanes.Sum<>(
        (first, tile) -> {
          double[][] squares = Arrays.copyOf(scratch, tile.length);
          multiply(squares, tile, tile);
          pairs.add(first, squares);
        },
        () -> lane -> LaneGram.unpack(pairs.finish(), instruments.length, lane));
  }

  private Lanes.Sum<IntFunction<Matrix>> byCluster(double[][] instruments, Dependence clusters) {
    int[] unitOf = clusters.unitOf();
    double[][][] sums = new double[clusters.units()][][];
    Arrays.setAll(sums, unit -> Lanes.allocate(instruments.length, lanes));
    return new Lanes.Sum<>(
        (first, tile) -> {
          int from = 0;
          for (int to = 1; to <= tile.length; to++) {
            int unit = unitOf[first + from];
            if (to == tile.length || unitOf[first + to] != unit) {
              double[][] run = Arrays.copyOfRange(tile, from, to);
              Kernel.addProduct(sums[unit], Factor.rows(instruments, first + from), run, 0, lanes);
              from = to;
            }
          }
        },
        () -> {
          LaneGram variance = new LaneGram(instruments.length, lanes);
          for (double[][] own : sums) {
            Workers.checkpoint();
            ScoreVariances.addCluster(variance, own);
          }
          return variance::lane;
        });
  }
}
