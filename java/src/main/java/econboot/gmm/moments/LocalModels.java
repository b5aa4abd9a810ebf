package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Monomials;
import econboot.gmm.search.Polynomial;
import econboot.gmm.search.Stencil;
import econboot.gmm.search.Tangent;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Quadratic models of the mean of a user's moments around given points. */
final class LocalModels {
  private final Frame frame;
  private final Box box;
  private final Monomials quadratic;

  /** A point, and the lanes whose means are wanted around it. */
  record Request(double[] point, int... lanes) {}

  /** The models of the original sample's mean, and of the mean in each lane that was asked for. */
  record Answer(Polynomial sample, List<Polynomial> lanes) {}

  LocalModels(Frame frame) {
    this.frame = frame;
    box = frame.box();
    quadratic = new Monomials(box.size(), 2);
  }

  /** Models of the original sample's mean alone. */
  List<Polynomial> ofSample(List<double[]> points) {
    List<Request> requests = points.stream().map(Request::new).toList();
    return answer(requests, Counts.once(frame.rows())).stream().map(Answer::sample).toList();
  }

  /** The original sample's mean and its Jacobian, which is the user's if there is one. */
  Tangent tangent(double[] point) {
    Stencil stencil = new Stencil(quadratic, point, box);
    List<double[]> points = stencil.axisPoints();
    if (!Arrays.equals(points.get(0), point)) {
      List<Polynomial> inward = ofSample(List.of(point));
      adoptJacobians(inward);
      return inward.get(0).tangent(point);
    }
    Tangent tangent = stencil.tangent(frame.means(points));
    return frame
        .jacobians(List.of(point))
        .map(given -> new Tangent(point, tangent.value(), given.get(0)))
        .orElse(tangent);
  }

  /** The model around a point of a mean that is known without a question. */
  Polynomial of(UnaryOperator<double[]> mean, double[] point) {
    Stencil stencil = new Stencil(quadratic, point, box);
    return stencil.fit(stencil.points().stream().map(mean).toArray(double[][]::new));
  }

  /** Answers the requests with as few questions as their size allows. */
  List<Answer> answer(List<Request> requests, Counts counts) {
    List<Stencil> stencils =
        requests.stream().map(request -> new Stencil(quadratic, request.point, box)).toList();
    int size = Stencil.size(box.size());
    double[][][][] means = new double[requests.size()][][][];
    Arrays.setAll(means, r -> new double[1 + requests.get(r).lanes.length][size][]);
    frame.forEach(
        stencils.stream().flatMap(stencil -> stencil.points().stream()).toList(),
        (columns, index) -> {
          int[] lanes = requests.get(index / size).lanes;
          double[][][] own = means[index / size];
          own[0][index % size] = Arrays.stream(columns).mapToDouble(Vectors::mean).toArray();
          for (int k = 0; k < lanes.length; k++) {
            own[1 + k][index % size] = counts.mean(lanes[k], columns);
          }
        });
    List<Answer> answers = new ArrayList<>();
    for (int r = 0; r < means.length; r++) {
      List<Polynomial> models = Arrays.stream(means[r]).map(stencils.get(r)::fit).toList();
      answers.add(new Answer(models.get(0), models.subList(1, models.size())));
    }
    return answers;
  }

  /** Overwrites the slopes of models of the sample's mean with the user's Jacobian, if any. */
  void adoptJacobians(List<Polynomial> models) {
    List<double[][]> jacobians =
        frame.jacobians(models.stream().map(Polynomial::origin).toList()).orElse(List.of());
    for (int k = 0; k < jacobians.size(); k++) {
      for (int j = 0; j < box.size(); j++) {
        Lanes.setLane(models.get(k).coefficients().rows(), 1 + j, jacobians.get(k)[j]);
      }
    }
  }
}
