package econboot.gmm.moments;

import econboot.gmm.search.Polynomial;
import econboot.gmm.search.Tangent;
import java.util.List;
import java.util.stream.IntStream;

/** What one kind of bootstrap subtracts from moments that are no polynomials. */
record Shift(Recentring kind, Tangent estimate, LocalModels local) {
  /** The same shift, with its questions put to other models. */
  Shift askedOf(LocalModels other) {
    return new Shift(kind, estimate, other);
  }

  /** Its models, from those of the sample's mean. */
  List<Polynomial> from(List<Polynomial> sampleMeans) {
    if (kind == Recentring.CONTINUOUS && !sampleMeans.isEmpty()) {
      local.adoptJacobians(sampleMeans);
    }
    return sampleMeans.stream().map(mean -> kind.shift(estimate, mean)).toList();
  }

  /** Its models around some points. */
  List<Polynomial> around(List<double[]> points) {
    double[] unread = new double[estimate.value().length];
    return from(
        kind == Recentring.CONTINUOUS
            ? local.ofSample(points)
            : points.stream().map(point -> local.of(any -> unread, point)).toList());
  }

  /** Its values at some points. */
  List<double[]> at(List<double[]> points) {
    List<Polynomial> models = around(points);
    return IntStream.range(0, points.size())
        .mapToObj(k -> models.get(k).at(points.get(k)))
        .toList();
  }
}
