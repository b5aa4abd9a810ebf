package econboot;

import econboot.dependence.DependenceCalls;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.gmm.GmmCalls;
import econboot.inference.ResultCalls;
import econboot.iv.BandwidthCalls;
import econboot.iv.CatalogueCalls;
import econboot.iv.fit.FitCalls;
import econboot.iv.shocks.ShockCalls;
import econboot.iv.strength.StrengthCalls;
import econboot.linalg.Kernel;
import econboot.projection.EffectsCalls;
import econboot.records.RecordCalls;
import econboot.resample.ResampleCalls;
import econboot.run.Heap;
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
      case "partial_lm_errors" -> SeriesCalls.errors(call);
      case "partial_lm_bandwidth" -> SeriesCalls.bandwidth(call);
      case "partial_lm_critical" -> SeriesCalls.critical(call);
      case "catalogue" -> CatalogueCalls.list(call);
      case "iv_strength" -> StrengthCalls.all(call);
      case "resample_rows" -> ResampleCalls.rows(call);
      case "resample_blocks" -> ResampleCalls.blocks(call);
      case "resample_weights" -> ResampleCalls.weights(call);
      case "joined_share" -> DependenceCalls.joinedShare(call);
      case "shocks" -> ShockCalls.find(call);
      case "rotemberg_weights" -> ShockCalls.rotemberg(call);
      case "fixed_effects" -> EffectsCalls.split(call);
      case "iv_fit" -> FitCalls.fit(call);
      case "iv_diagnose" -> CatalogueCalls.diagnose(call);
      case "iv_bandwidth" -> BandwidthCalls.choose(call);
      case "iv_refit" -> FitCalls.refit(call);
      case "iv_projected" -> FitCalls.projected(call);
      case "cluster_leverage" -> CatalogueCalls.leverage(call);
      case "step_down" -> ResultCalls.stepDown(call);
      case "iv_stages" -> FitCalls.stages(call);
      case "iv_first_stage_f" -> StrengthCalls.usual(call);
      case "gmm_fit" -> GmmCalls.fit(call);
      case "gmm_bandwidth" -> GmmCalls.bandwidth(call);
      case "gmm_j_test" -> GmmCalls.overidentification(call);
      case "gmm_s_test" -> GmmCalls.nullValue(call);
      case "gmm_s_set" -> GmmCalls.nullValueSet(call);
      case "common_garch_set" -> GmmCalls.commonGarchSet(call);
      case "common_garch_test" -> GmmCalls.commonGarch(call);
      case "study" -> StudyCalls.study(call);
      case "study_data" -> StudyCalls.data(call);
      case "size_check" -> StudyCalls.sizeCheck(call);
      case "series_check" -> StudyCalls.seriesCheck(call);
      case "series_check_design" -> StudyCalls.seriesCheckDesign(call);
      case "size_check_design" -> StudyCalls.sizeCheckDesign(call);
      default -> CatalogueCalls.run(name, call);
    }
    call.in().requireAllRead();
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
