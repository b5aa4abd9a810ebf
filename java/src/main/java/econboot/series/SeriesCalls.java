package econboot.series;

import econboot.data.Column;
import econboot.data.DataCalls;
import econboot.data.Effects;
import econboot.data.Fingerprint;
import econboot.dependence.Ability;
import econboot.dependence.AutomaticBandwidth;
import econboot.dependence.Clusters;
import econboot.dependence.CoefficientVariance;
import econboot.dependence.Dependence;
import econboot.dependence.DependenceCalls;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.inference.Empirical;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.ResultCalls;
import econboot.inference.TestResult;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Absorption;
import econboot.projection.Projections;
import econboot.projection.TallMatrix;
import econboot.resample.Plan;
import econboot.resample.ResampleCalls;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The calls behind R's {@code partial_lm()} and its methods. */
public final class SeriesCalls {
  private enum Variance {
    CLASSICAL,
    CJN,
    HC1,
    CLUSTER,
    HAC
  }

  private SeriesCalls() {}

  /** Fits the model and tests its coefficients. */
  public static void fit(Call call) {
    Values in = call.in();
    Plan plan = ResampleCalls.plan(in);
    boolean wild = in.text("bootstrap").equals("wild");
    SeriesData data = read(call, plan.draws() > 0 || !in.has("size"));
    Basis kind = in.choice("basis", Basis.class);
    Variance type = in.choice("vcov", Variance.class);
    boolean robust = type == Variance.CJN;
    if (robust) {
      RobustVariance.checkSize(data.rows());
    }
    int size = size(call, data, kind);
    PartialLinear fit = new PartialLinear(data, kind, size);
    boolean[] kept = fit.kept();
    double[] beta0 =
        IntStream.range(0, kept.length)
            .filter(c -> kept[c])
            .mapToDouble(c -> in.has("beta0") ? in.numbers("beta0")[c] : 0)
            .toArray();
    Matrix variance;
    TestResult result;
    if (type == Variance.CLASSICAL) {
      variance = fit.classicalVariance();
      result =
          SeriesInference.classical(
              fit, beta0, in.choice("bootstrap", SeriesBootstrap.Scheme.class), plan);
      call.out().write(SeriesInference.Spread.of(fit));
    } else if (robust) {
      variance = RobustVariance.of(fit);
      result =
          SeriesInference.asymptotic(fit, beta0, variance, "normal", References.twoSidedNormal());
    } else {
      Dependence dependence = dependence(call, data);
      variance = dependentVariance(fit, dependence, call.out());
      int degrees = dependence.degrees(fit.degreesOfFreedom());
      result =
          wild
              ? wild(call, fit, kind.columns(data.smooth(), size, data.scale()), beta0)
              : SeriesInference.asymptotic(
                  fit, beta0, variance, "t", References.twoSidedStudent(degrees));
      call.out().put("t_degrees", degrees);
    }
    ResultCalls.write(result, call);
    call.out().putColumns("vcov", variance.rows());
    if (robust) {
      call.out().put("high_leverage", RobustVariance.highLeverageRows(fit));
    }
    writeFit(fit, kind, size, call.out());
    writeFingerprint(data, call.out().group("fingerprint"));
  }

  /** Keeps each coefficient's sums and set, and what carries it, as {@code wild_t_test()} does. */
  private static TestResult wild(Call call, PartialLinear fit, List<Column> basis, double[] beta0) {
    Values in = call.in();
    int n = fit.data().rows();
    Plan plan = ResampleCalls.plan(in).withRoom(Double.POSITIVE_INFINITY);
    SeriesWild wild =
        SeriesWild.of(
            fit, basis, DataCalls.effects(in, n, true), DependenceCalls.read(in, n), beta0, plan);
    for (int c = 0; c < beta0.length && plan.draws() > 0; c++) {
      TestResult test = wild.tests().get(c);
      Prepared prepared = test.prepared().orElseThrow();
      Values out = call.out().group("wild").group("term" + (c + 1));
      out.putColumns(
              "set", prepared.under(Prepared.BOOTSTRAP).set().apply(in.number("alpha")).bounds())
          .write("prepared", (Record) prepared);
      test.details().forEach(out::write);
    }
    return wild.table();
  }

  /** R's {@code hac = "auto"}, from what the basis leaves of the linear regressors. */
  public static void bandwidth(Call call) {
    SeriesData data = read(call, !call.in().has("size"));
    Basis kind = call.in().choice("basis", Basis.class);
    PartialLinear fit = new PartialLinear(data, kind, size(call, data, kind));
    double[][] left =
        Vectors.map(Projections.scaled(fit.estimated(), data.scale()), fit.basis()::residuals);
    Dependence periods = DependenceCalls.read(call.in(), data.rows());
    call.out().put("bandwidth", AutomaticBandwidth.of(left, fit.residuals(), periods));
  }

  /** A polynomial or spline curve at the rows of {@code smooth} that follow those of the fit. */
  public static void curve(Call call) {
    Values in = call.in();
    double[] curve = in.numbers("curve");
    List<Column> smooth = Column.numbered("z", in.columns("smooth"));
    call.out()
        .put(
            "curve",
            Curve.extend(
                curve,
                smooth,
                in.choice("basis", Basis.class),
                in.integer("size"),
                DataCalls.scale(in, curve.length)));
  }

  /**
   * The standard errors of the fit at the rows of {@code linear} and {@code smooth} that follow its
   * own, whose residuals come as the response. For CJN, which has no theory of them, they are HC1.
   */
  public static void errors(Call call) {
    Values in = call.in();
    int rows = in.integer("all_rows");
    SeriesData data = read(call, false, List.of(), List.of());
    int n = data.rows();
    double[] residuals = data.response().scaled(data.scale());
    int degrees = in.integer("df_residual");
    Dependence dependence = dependence(call, data);
    boolean classical = in.choice("vcov", Variance.class) == Variance.CLASSICAL;
    double[] errors =
        classical
            ? Vectors.filled(n, Vectors.norm(residuals) / Math.sqrt(degrees))
            : Vectors.scaled(residuals, Math.sqrt(dependence.correction(n - degrees)));
    List<Column> basis =
        in.choice("basis", Basis.class)
            .columns(DataCalls.columns(in, "smooth", rows), in.integer("size"), data.scale());
    call.out()
        .put(
            "errors",
            FitErrors.of(
                data,
                Column.concat(basis, DataCalls.columns(in, "linear", rows)),
                columns -> dependence.variance(columns, errors)));
  }

  /**
   * The two-sided critical value of each column of draws; the normal's or Student's if it has none.
   */
  public static void critical(Call call) {
    double alpha = call.in().number("alpha");
    Reference limit =
        call.in().has("degrees")
            ? References.twoSidedStudent(call.in().number("degrees"))
            : References.twoSidedNormal();
    call.out()
        .put(
            "critical",
            Stream.of(call.in().columns("draws"))
                .map(draws -> draws.length == 0 ? limit : new Empirical(draws, true))
                .mapToDouble(reference -> reference.critical(alpha))
                .toArray());
  }

  /** The variables of a fit; see {@link Effects#reused}. */
  public static SeriesData read(Call call, boolean reused) {
    Values in = call.in();
    int n = DataCalls.response(in).length();
    return read(
        call, reused, DataCalls.columns(in, "linear", n), DataCalls.columns(in, "smooth", n));
  }

  private static SeriesData read(
      Call call, boolean reused, List<Column> linear, List<Column> smooth) {
    Values in = call.in();
    Column y = DataCalls.response(in);
    int n = y.length();
    double[] scale = DataCalls.scale(in, n);
    Effects effects = DataCalls.effects(in, n, reused);
    call.out().write("fingerprint", effects.fingerprint());
    Optional<Absorption> absorbed =
        effects.isEmpty() ? Optional.empty() : Optional.of(new Absorption(effects, scale));
    call.out().put("rank_is_bound", absorbed.map(Absorption::hasRankBound).orElse(false) ? 1 : 0);
    return new SeriesData(y, linear, smooth, scale, absorbed);
  }

  private static Dependence dependence(Call call, SeriesData data) {
    Dependence dependence = DependenceCalls.read(call.in(), data.rows());
    Clusters.requireSeveral(dependence);
    call.out().write("fingerprint", dependence.fingerprint());
    Effects effects = DataCalls.effects(call.in(), data.rows(), false);
    return Absorption.discounting(dependence, effects, data.scale());
  }

  private static Matrix dependentVariance(PartialLinear fit, Dependence dependence, Values out) {
    Matrix filling = dependence.variance(TallMatrix.of(fit.directions()), fit.residuals());
    double correction = dependence.correction(fit.data().rows() - fit.degreesOfFreedom());
    CoefficientVariance variance =
        new CoefficientVariance(fit.toCoefficients(), filling.scaled(correction), fit.residuals());
    if (!dependence.can(Ability.LEAVE_OUT_UNITS)) {
      out.put("repaired", variance.repair(Vectors.indices(filling.width())) ? 1 : 0);
    }
    return variance.matrix();
  }

  private static int size(Call call, SeriesData data, Basis kind) {
    if (kind == Basis.GIVEN) {
      return 0;
    }
    if (call.in().has("size")) {
      call.out().put("size", call.in().integer("size"));
      return call.in().integer("size");
    }
    CrossValidation search = CrossValidation.of(data, kind);
    call.out()
        .put("size", search.best())
        .put("size_from", Math.max(0, search.decisive() - 1))
        .group("cv")
        .put("size", search.sizes())
        .put("error", search.errors()[0]);
    return search.best();
  }

  private static void writeFit(PartialLinear fit, Basis kind, int size, Values out) {
    SeriesData data = fit.data();
    double[] residuals = new double[data.rows()];
    Arrays.setAll(residuals, i -> fit.residuals()[i] / data.scale()[i]);
    double[] fitted = Vectors.minus(data.response().values(), residuals);
    double[] curve =
        Vectors.minus(fitted, Curve.combine(fit.estimated(), fit.coefficients(), data.rows()));
    boolean[] kept = fit.kept();
    double[] terms = new double[0];
    if (data.absorbed().isPresent()) {
      List<Column> basis = kind.columns(data.smooth(), size, data.scale());
      terms = Curve.coefficients(data.besideEffects(basis).added(), curve, data.scale());
      double[] alone = Curve.combine(basis, terms, data.rows());
      out.put("effect_sums", Vectors.minus(curve, alone));
      curve = alone;
    } else if (kind == Basis.GIVEN) {
      terms = Curve.coefficients(fit.basis(), curve, data.scale());
    }
    out.put("coefficients", fit.coefficients())
        .put("kept", IntStream.rangeClosed(1, kept.length).filter(c -> kept[c - 1]).toArray())
        .put("residuals", residuals)
        .put("fitted", fitted)
        .put("curve", curve)
        .put("rank", fit.basis().rank())
        .put("df_residual", fit.degreesOfFreedom())
        .put("sigma", Vectors.norm(fit.residuals()) / Math.sqrt(fit.degreesOfFreedom()))
        .put("dropped_regressors", Column.names(Projections.select(data.linear(), kept, false)));
    if (kind == Basis.GIVEN) {
      out.put("basis_coefficients", terms)
          .put(
              "dropped_controls",
              Column.names(Projections.select(data.smooth(), fit.basis().kept(), false)));
    }
  }

  private static void writeFingerprint(SeriesData data, Values out) {
    out.put("response", Fingerprint.of(List.of(data.response())))
        .put("regressors", Fingerprint.of(data.linear()))
        .put("basis", Fingerprint.of(data.smooth()))
        .put("weights", Fingerprint.of(Column.numbered("weights", data.scale())));
  }
}
