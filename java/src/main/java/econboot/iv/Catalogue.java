package econboot.iv;

import static econboot.iv.Question.COEFFICIENT;
import static econboot.iv.Question.EXOGENEITY;
import static econboot.iv.Question.OVERIDENTIFICATION;
import static econboot.iv.Trait.CLUSTERS;
import static econboot.iv.Trait.HETEROSKEDASTICITY;
import static econboot.iv.Trait.INVERTS_MOMENTS;
import static econboot.iv.Trait.LEAVES_OUT;
import static econboot.iv.Trait.MANY_CONTROLS;
import static econboot.iv.Trait.MANY_INSTRUMENTS;
import static econboot.iv.Trait.NAMES_COLUMNS;
import static econboot.iv.Trait.ON_REQUEST;
import static econboot.iv.Trait.WEAK_INSTRUMENTS;

import econboot.dependence.Dependence;
import econboot.inference.TestResult;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Every test of a linear model, in the order of {@code size_check()}. R calls an entry as
 * "name_test" and its confidence set as "name_set"; saved results hold the latter, so names must
 * never change. {@link Dispatch} says how each runs. {@code tools/build} copies the list to
 * inst/catalogue.csv for R's printouts.
 */
public enum Catalogue {
  WILD_T(COEFFICIENT, "Wild t", HETEROSKEDASTICITY, CLUSTERS),
  PRETEST_T(COEFFICIENT, "t after a pretest"),
  AR(COEFFICIENT, "Anderson-Rubin", WEAK_INSTRUMENTS, MANY_INSTRUMENTS),
  WILD_AR(COEFFICIENT, "Robust Anderson-Rubin", robust()),
  K(COEFFICIENT, "K", WEAK_INSTRUMENTS),
  CLR(COEFFICIENT, "CLR", WEAK_INSTRUMENTS),
  JACKKNIFE_AR(
      COEFFICIENT,
      "Jackknife Anderson-Rubin",
      WEAK_INSTRUMENTS,
      MANY_INSTRUMENTS,
      HETEROSKEDASTICITY,
      LEAVES_OUT),
  WILD_K(COEFFICIENT, "Robust K", robust(ON_REQUEST)),
  WILD_CLR(COEFFICIENT, "Robust CLR", robust(ON_REQUEST)),
  WILD_K_CLASS(COEFFICIENT, "2SLS t", HETEROSKEDASTICITY, CLUSTERS, NAMES_COLUMNS),
  SUBVECTOR_AR(COEFFICIENT, "Subvector Anderson-Rubin", WEAK_INSTRUMENTS, NAMES_COLUMNS),
  LEAVE_OUT_AR(COEFFICIENT, "Leave-out Anderson-Rubin", leaveOut(WEAK_INSTRUMENTS)),
  LEAVE_OUT_T(COEFFICIENT, "Leave-out t", leaveOut(WEAK_INSTRUMENTS)),
  SARGAN_2SLS(OVERIDENTIFICATION, "Sargan at 2SLS"),
  SARGAN(OVERIDENTIFICATION, "Sargan", MANY_INSTRUMENTS),
  JACKKNIFE_J(OVERIDENTIFICATION, "Jackknife J", MANY_INSTRUMENTS, HETEROSKEDASTICITY, LEAVES_OUT),
  HANSEN(OVERIDENTIFICATION, "Hansen J", HETEROSKEDASTICITY, CLUSTERS, INVERTS_MOMENTS),
  C(OVERIDENTIFICATION, "C", HETEROSKEDASTICITY, CLUSTERS, INVERTS_MOMENTS, NAMES_COLUMNS),
  LEAVE_OUT_J(OVERIDENTIFICATION, "Leave-out J", leaveOut()),
  DWH(EXOGENEITY, "Durbin-Wu-Hausman", WEAK_INSTRUMENTS),
  WILD_DWH(EXOGENEITY, "Robust Durbin-Wu-Hausman", WEAK_INSTRUMENTS, HETEROSKEDASTICITY, CLUSTERS);

  private final Question question;
  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Trait> traits;

  Catalogue(Question question, String label, Trait... traits) {
    this.question = question;
    this.label = label;
    this.traits = List.of(traits);
  }

  /** The entry with this name in R. */
  public static Optional<Catalogue> named(String name) {
    for (Catalogue entry : values()) {
      if (entry.toString().equals(name)) {
        return Optional.of(entry);
      }
    }
    return Optional.empty();
  }

  /** Runs the test, and reports any rows that it drops. */
  public TestResult test(IvModel model, Request request, Values dropped) {
    Dispatch.check(this, model);
    // A test that refuses the model's dependence should say so before any row is dropped.
    boolean drops = has(LEAVES_OUT) && suits(model.dependence());
    return Dispatch.run(
        this, drops ? ModelCalls.withoutLeverageOne(model, dropped) : model, request);
  }

  /** What its null hypothesis is about. */
  public Question question() {
    return question;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  String label() {
    return label;
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  boolean suits(Dependence dependence) {
    return dependence.isIndependent()
        || (has(CLUSTERS) && (!has(LEAVES_OUT) || dependence.hasIndependentUnits()));
  }

  private static Trait[] robust(Trait... further) {
    return with(further, WEAK_INSTRUMENTS, HETEROSKEDASTICITY, CLUSTERS, INVERTS_MOMENTS);
  }

  private static Trait[] leaveOut(Trait... further) {
    return with(
        further,
        MANY_INSTRUMENTS,
        MANY_CONTROLS,
        HETEROSKEDASTICITY,
        CLUSTERS,
        LEAVES_OUT,
        ON_REQUEST);
  }

  private static Trait[] with(Trait[] further, Trait... shared) {
    Trait[] all = Arrays.copyOf(shared, shared.length + further.length);
    System.arraycopy(further, 0, all, shared.length, further.length);
    return all;
  }
}
