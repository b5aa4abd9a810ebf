package econboot.iv;

import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Strength;
import econboot.run.Refusal;
import econboot.edge.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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

  /** For a model and what {@link Strength} wrote of it. */
  Advice(IvModel model, Values strength) {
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
    Values strength = new Values();
    Strength.write(model, true, () -> Double.NaN, strength);
    return new Advice(model, strength);
  }

  /** The first test that suits the design and accepts the data. */
  public Optional<Answer> answer(Question question, Request request, Values dropped) {
    boolean draws = request.plan().draws() > 0 && inUnits.dependence().allowsWildDraws();
    return Stream.of(Rule.values())
        .filter(rule -> rule.test().question() == question && rule.suits(features))
        .filter(rule -> draws || !rule.needsDraws())
        .flatMap(rule -> attempt(rule, request, dropped).stream())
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

  private Optional<Answer> attempt(Rule rule, Request request, Values dropped) {
    try {
      return Optional.of(run(rule, request, dropped));
    } catch (Refusal refusal) {
      return Optional.empty();
    }
  }

  private Answer run(Rule rule, Request asked, Values dropped) {
    Catalogue test = rule.test();
    IvModel tested = rule.takesBlocks() ? inUnits : model;
    boolean draws = rule.draws() && tested.dependence().allowsWildDraws();
    Request request = draws ? asked : asked.withoutDraws();
    List<TestResult> results = new ArrayList<>();
    if (test.question() == Question.COEFFICIENT && model.endogenousCount() > 1) {
      for (int position = 0; position < model.endogenousCount(); position++) {
        results.add(test.test(tested, request.about(model, position), dropped));
      }
    } else {
      results.add(test.test(tested, request, dropped));
    }
    return new Answer(test, !tested.equals(model), results);
  }
}
