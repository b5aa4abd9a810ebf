package econboot.simulate;

import econboot.data.Column;
import econboot.run.Refusal;
import java.util.List;

/** A paper's design at one value of each parameter. */
interface Study extends Design {
  /**
   * The design of a study, whose parameters are in the order of R/study-designs.R.
   *
   * @param distance from the null in Wang's three designs. It is not among the parameters, which
   *     seed a design, so that every distance has the same random numbers.
   */
  static Study of(String name, double[] p, double distance) {
    return switch (name) {
      case "jackknife" -> new JackknifeStudy((int) p[0], (int) p[1], p[2], p[3], distance);
      case "many_instruments" ->
          new ManyInstrumentsStudy((int) p[0], (int) p[1], p[2], p[3], distance);
      case "series" -> new SeriesStudy((int) p[0], (int) p[1], distance);
      case "exogeneity" -> new ExogeneityStudy((int) p[0], p[1], p[2], false);
      case "pretest" -> new ExogeneityStudy((int) p[0], p[1], p[2], true);
      case "garch" -> new GarchStudy((int) p[0], (int) p[1]);
      case "leniency" -> new LeniencyStudy(Court.of(p), p[10]);
      default -> throw new Refusal("The engine has no study \"" + name + "\".");
    };
  }

  /** The name that seeds a study. Two that share it test the same data with the same draws. */
  static String seededAs(String name) {
    return name.equals("pretest") ? "exogeneity" : name;
  }

  /** The data set that {@link #replicate} tests. */
  List<Column> data(Noise noise);
}
