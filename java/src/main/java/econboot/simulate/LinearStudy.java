package econboot.simulate;

import econboot.data.Column;
import econboot.iv.model.IvModel;
import econboot.resample.Plan;
import java.util.List;

/** A study of instrumental-variable tests. */
interface LinearStudy extends Study {
  /** One data set. */
  LinearSample sample(Noise noise);

  /** Runs the paper's tests on its model. */
  void test(IvModel model, Plan plan, Findings findings);

  @Override
  default List<Column> data(Noise noise) {
    return sample(noise).columns();
  }

  @Override
  default void replicate(Noise noise, Plan plan, Findings findings) {
    test(sample(noise).model(), plan, findings);
  }
}
