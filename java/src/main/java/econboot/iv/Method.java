package econboot.iv;

import econboot.inference.Prepared;
import econboot.inference.TestResult;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * How an entry of the {@link Catalogue} runs.
 *
 * @param check the refusals that come before the search for rows of leverage one
 * @param sums the records that its {@link Prepared} test can be, as a result keeps them
 */
record Method(
    Consumer<IvModel> check,
    BiFunction<IvModel, Request, TestResult> test,
    List<Class<? extends Record>> sums) {
  @SafeVarargs
  @SuppressWarnings("varargs")
  static Method of(BiFunction<IvModel, Request, TestResult> test, Class<? extends Record>... sums) {
    return new Method(model -> {}, test, List.of(sums));
  }

  /** For a test that needs more instruments than regressors. */
  static Method overidentified(BiFunction<IvModel, Request, TestResult> test) {
    return of(test).after(IvChecks::overidentified);
  }

  Method after(Consumer<IvModel> first) {
    return new Method(first, test, sums);
  }
}
