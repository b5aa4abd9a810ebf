package econboot.iv;

import econboot.dependence.Ability;
import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Assessment;
import econboot.iv.strength.Assessment.Verdict;
import econboot.iv.strength.Features;
import econboot.run.Lazy;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Applies the {@link Rule} to a model, and runs the tests that it chooses. */
public final class Advice {
  private final IvModel model;
  private final Lazy<IvModel> inUnits;
  private final Features features;
  private final Verdict verdict;
  private final Rule rule;

  /**
   * A test that the rule chose.
   *
   * @param inBlocks whether it took blocks of a series as clusters
   * @param results one, or one for each of several coefficients
   */
  public record Answer(Catalogue test, boolean inBlocks, List<TestResult> results) {}

  Advice(IvModel model, Features features, Verdict verdict) {
    this.model = model;
    this.features = features;
    this.verdict = verdict;
    inUnits = new Lazy<>(() -> Features.inUnits(model));
    rule = Rule.of(features);
  }

  /** The advice that a user of this model would get. */
  public static Advice of(IvModel model) {
    Assessment strength = Assessment.of(model, true, Assessment.Extent.ADVISED);
    return new Advice(model, strength.features(), strength.verdict());
  }

  /** Runs the rule's test of a question, if it has one. That test may still refuse the data. */
  public Optional<Answer> answer(Question question, Request request, Consumer<IvModel> onDropping) {
    return rule.test(question, features, verdict)
        .filter(test -> test != Catalogue.LEAVE_OUT_J || request.plan().draws() > 0)
        .map(test -> run(test, request, onDropping));
  }

  /** Tests of validity and exogeneity also reject where the effect differs between groups. */
  public boolean canTrust(Question question) {
    return question == Question.COEFFICIENT || !features.groups();
  }

  Rule rule() {
    return rule;
  }

  Optional<Estimator> estimator() {
    return Optional.of(rule.estimator()).filter(any -> rule.quotes(verdict));
  }

  /** The model itself or, for a series, the same in blocks. */
  IvModel inUnits() {
    return inUnits.get();
  }

  private Answer run(Catalogue test, Request asked, Consumer<IvModel> onDropping) {
    boolean ofCoefficient = test.question() == Question.COEFFICIENT;
    IvModel tested = ofCoefficient && !test.has(Trait.LEAVES_OUT) ? model : inUnits();
    boolean draws =
        tested.dependence().can(Ability.DRAW_WILD_WEIGHTS)
            || (test == Catalogue.WILD_AR && hasSigns());
    Request own = draws ? asked : asked.withoutDraws();
    Request request = ofCoefficient ? own.by(rule.estimator()) : own;
    List<Request> each =
        ofCoefficient && model.endogenousCount() > 1
            ? IntStream.range(0, model.endogenousCount()).mapToObj(request::about).toList()
            : List.of(request);
    return new Answer(
        test,
        !tested.equals(model),
        each.stream().map(one -> test.test(tested, one, onDropping)).toList());
  }

  private boolean hasSigns() {
    return model
        .dependence()
        .symmetricScores(model.exogenous().excluded(), model.olsResiduals())
        .isPresent();
  }
}
