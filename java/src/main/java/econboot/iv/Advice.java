package econboot.iv;

import econboot.dependence.Ability;
import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Measures;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Applies the {@link Rule}s to a model, and runs the tests that they choose. */
public final class Advice {
  private final IvModel model;
  private final IvModel inUnits;
  private final Features features;

  /**
   * A test that the rules chose.
   *
   * @param inBlocks whether it took blocks of a series as clusters
   * @param results one, or one for each of several coefficients
   */
  public record Answer(Catalogue test, boolean inBlocks, List<TestResult> results) {}

  Advice(IvModel model, Measures strength) {
    this.model = model;
    inUnits =
        model
            .dependence()
            .inBlocks()
            .filter(blocks -> blocks.units() > 1)
            .map(model::under)
            .orElse(model);
    features = Features.of(model, inUnits, strength);
  }

  /** The advice that a user of this model would get. */
  public static Advice of(IvModel model) {
    return new Advice(model, Measures.of(model, true, () -> Double.NaN));
  }

  /** The first test that suits the design and accepts the data. */
  public Optional<Answer> answer(Question question, Request request, Consumer<IvModel> onDropping) {
    boolean draws =
        request.plan().draws() > 0 && inUnits.dependence().can(Ability.DRAW_WILD_WEIGHTS);
    return Stream.of(Rule.values())
        .filter(rule -> rule.test().question() == question && rule.suits(features))
        .filter(rule -> draws || !rule.needsDraws())
        .flatMap(rule -> attempt(rule, request, onDropping).stream())
        .findFirst();
  }

  /** Tests of validity and exogeneity also reject where the effect differs between groups. */
  public boolean canTrust(Question question) {
    return question == Question.COEFFICIENT || !features.dummies();
  }

  Features features() {
    return features;
  }

  Optional<Estimator> estimator() {
    return Rule.estimator(features);
  }

  /** The model itself or, for a series, the same in blocks. */
  IvModel inUnits() {
    return inUnits;
  }

  private Optional<Answer> attempt(Rule rule, Request request, Consumer<IvModel> onDropping) {
    try {
      return Optional.of(run(rule, request, onDropping));
    } catch (Refusal refusal) {
      return Optional.empty();
    }
  }

  private Answer run(Rule rule, Request asked, Consumer<IvModel> onDropping) {
    Catalogue test = rule.test();
    IvModel tested = rule.takesBlocks() ? inUnits : model;
    boolean draws = rule.draws() && tested.dependence().can(Ability.DRAW_WILD_WEIGHTS);
    Request request = draws ? asked : asked.withoutDraws();
    List<TestResult> results = new ArrayList<>();
    if (test.question() == Question.COEFFICIENT && model.endogenousCount() > 1) {
      for (int position = 0; position < model.endogenousCount(); position++) {
        results.add(test.test(tested, request.about(position), onDropping));
      }
    } else {
      results.add(test.test(tested, request, onDropping));
    }
    return new Answer(test, !tested.equals(model), results);
  }
}
