package econboot;

import econboot.gmm.GmmCalls;
import econboot.iv.Diagnosis;
import econboot.iv.PaperCalls;
import econboot.iv.RobustCalls;
import econboot.iv.fit.FitCalls;
import econboot.linalg.Kernel;
import econboot.records.RecordCalls;
import econboot.resample.ResampleCalls;
import econboot.run.Call;
import econboot.run.Heap;
import econboot.run.Refusal;
import econboot.run.Values;
import econboot.series.SeriesCalls;
import econboot.simulate.StudyCalls;
import java.lang.management.ManagementFactory;

/** The procedures that R can start, by name. */
final class Procedures {
  private Procedures() {}

  /** Runs one, and returns its outputs. */
  static Values run(String name, Call call) {
    switch (name) {
      case "status" -> status(call);
      case "encode_record" -> RecordCalls.encode(call);
      case "check_record" -> RecordCalls.check(call);
      case "partial_lm" -> SeriesCalls.fit(call);
      case "partial_lm_curve" -> SeriesCalls.curve(call);
      case "partial_lm_critical" -> SeriesCalls.critical(call);
      case "k_test" -> RobustCalls.kTest(call);
      case "k_set" -> RobustCalls.kSet(call);
      case "clr_test" -> RobustCalls.clrTest(call);
      case "clr_set" -> RobustCalls.clrSet(call);
      case "jackknife_ar_test" -> RobustCalls.jackknifeArTest(call);
      case "jackknife_ar_set" -> RobustCalls.jackknifeArSet(call);
      case "wild_t_test" -> RobustCalls.wildTTest(call);
      case "wild_t_set" -> RobustCalls.wildTSet(call);
      case "wild_ar_test" -> RobustCalls.wildArTest(call);
      case "wild_ar_set" -> RobustCalls.wildArSet(call);
      case "wild_dwh_test" -> RobustCalls.wildDwhTest(call);
      case "hansen_test" -> RobustCalls.hansenTest(call);
      case "iv_strength" -> RobustCalls.strength(call);
      case "resample_rows" -> ResampleCalls.rows(call);
      case "resample_weights" -> ResampleCalls.weights(call);
      case "iv_fit" -> FitCalls.fit(call);
      case "iv_diagnose" -> Diagnosis.run(call);
      case "iv_projected" -> FitCalls.projected(call);
      case "jackknife_j" -> PaperCalls.jackknife(call);
      case "sargan" -> PaperCalls.sargan(call);
      case "ar" -> PaperCalls.andersonRubin(call);
      case "ar_set" -> PaperCalls.andersonRubinSet(call);
      case "dwh" -> PaperCalls.durbinWuHausman(call);
      case "pretest_t" -> PaperCalls.pretest(call);
      case "gmm_j_test" -> GmmCalls.userMoments(call);
      case "common_garch_test" -> GmmCalls.commonGarch(call);
      case "study" -> StudyCalls.study(call);
      case "study_data" -> StudyCalls.data(call);
      case "size_check" -> StudyCalls.sizeCheck(call);
      case "size_check_design" -> StudyCalls.sizeCheckDesign(call);
      default -> throw new Refusal("The engine has no procedure \"" + name + "\".");
    }
    return call.out();
  }

  private static void status(Call call) {
    System.gc();
    call.out()
        .put("java", System.getProperty("java.version"))
        .put("vm", System.getProperty("java.vm.name"))
        .put("heap_limit", (double) Heap.limit())
        .put("heap_used", (double) Heap.used())
        .put("live_threads", ManagementFactory.getThreadMXBean().getThreadCount())
        .put("kernel", Kernel.FUSED ? "fused multiply-add" : "multiply and add");
  }
}
