package econboot.series;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.inference.Empirical;
import econboot.inference.Prepared;
import econboot.inference.TestResult;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.wildt.FixedRegressorsT;
import econboot.iv.wildt.WildScores;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The wild t-test of least squares for each linear coefficient, with the basis as controls and
 * jackknife scores.
 *
 * @param tests one for each of the names
 */
public record SeriesWild(List<String> names, List<TestResult> tests) {
  /** Tests the coefficients of a fit, whose basis and absorbed effects these are. */
  public static SeriesWild of(
      PartialLinear fit,
      List<Column> basis,
      Effects effects,
      Dependence dependence,
      double[] beta0,
      Plan plan) {
    dependence.require(Ability.LEAVE_OUT_UNITS, "`bootstrap = \"wild\"`", "Leave `bootstrap` out.");
    // A hypothesis finds its columns by name, and no regressor's is empty.
    List<Column> nameless =
        basis.stream().map(c -> new Column("", c.length(), c.positions(), c.values())).toList();
    IvModel model =
        new IvModel(
            new IvData(
                fit.data().response(),
                List.of(),
                Column.concat(nameless, fit.estimated()),
                List.of(),
                fit.data().scale(),
                dependence,
                effects,
                new int[0]));
    List<String> names = Column.names(fit.estimated());
    return new SeriesWild(
        names,
        IntStream.range(0, names.size())
            .mapToObj(
                c ->
                    FixedRegressorsT.test(
                        model,
                        Hypothesis.of(List.of(names.get(c)), beta0[c]),
                        WildScores.JACKKNIFE,
                        Empirical.Tails.SYMMETRIC,
                        Wild.Law.RADEMACHER,
                        plan))
            .toList());
  }

  /** The references "t" and "wild" of every coefficient. The draws are t-ratios. */
  public TestResult table() {
    TestResult result = new TestResult();
    for (int c = 0; c < names.size(); c++) {
      for (TestResult.Row row : tests.get(c).rows()) {
        String reference = row.reference().equals(Prepared.BOOTSTRAP) ? "wild" : row.reference();
        if (!reference.equals("normal")) {
          result.add(names.get(c), reference, row.value(), row.distribution());
        }
      }
      result.addDraws(names.get(c), tests.get(c).draws("t"));
    }
    return result.with(
        new SeriesInference.Ratios(result.draws().values().toArray(new double[0][])));
  }
}
