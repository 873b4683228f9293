package io.cobrastreams.training;

import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.ErrorScale;
import io.cobrastreams.model.Scaling;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The machines of a fit, on all its cuts.
 *
 * @param serving those of the tried ones that did not fail and are worth their cost
 * @param failed why each of those that failed did
 * @param ensembles the serving machines of each cut: one panel, or for classes one for each
 *     indicator
 */
record FittedMachines(
    List<String> tried,
    List<String> serving,
    Map<String, String> failed,
    List<List<FittedEnsemble>> ensembles) {

  /** A cut whose machines are being fitted, by their names. */
  private record Started(Cut cut, Scaling scaling, Map<String, MachineFit> fits) {
    static Started of(
        Cut cut, int indicator, Scaling scaling, Map<String, Learner> learners, Workers workers) {
      if (cut.encodings() != null) {
        cut.encodings().start(workers, cut.crossFitted());
      }
      Map<String, MachineFit> fits = new LinkedHashMap<>();
      learners.forEach(
          (name, learner) ->
              fits.put(name, new MachineFit(name, learner.forIndicator(indicator), cut, workers)));
      return new Started(cut, scaling, fits);
    }

    FittedEnsemble ensemble(List<String> names) {
      List<MachineFit> kept = names.stream().map(fits::get).toList();
      Ensemble serving =
          new Ensemble(kept.stream().map(MachineFit::machine).toList(), cut.encoding(), scaling);
      // A fold's machines apply their own encoding.
      List<Ensemble> byFold =
          cut.crossFitted()
              ? IntStream.range(0, cut.foldsKept())
                  .mapToObj(
                      fold ->
                          new Ensemble(
                              kept.stream().map(fit -> fit.machine(fold)).toList(), null, scaling))
                  .toList()
              : List.of(serving);
      return new FittedEnsemble(
          cut, serving, kept.stream().map(this::inUserUnits).toArray(double[][]::new), byFold);
    }

    private double[] inUserUnits(MachineFit fit) {
      Machine machine = fit.machine();
      return IntStream.range(0, cut.judged().length)
          .mapToDouble(
              place -> {
                double[] features = cut.example(place).features();
                return machine instanceof ColumnMachine
                    ? machine.predict(features)
                    : scaling.ofMachines(features).back(fit.column()[place]);
              })
          .toArray();
    }
  }

  /**
   * Fits every learner on every target of every cut.
   *
   * @throws CobraException if all of them fail
   */
  static FittedMachines fit(
      List<List<Cut>> targets,
      Map<String, Learner> learners,
      TrainingSet sample,
      TrainingSettings settings,
      Workers workers) {
    List<List<Started>> started =
        targets.stream()
            .map(
                ofCut ->
                    IntStream.range(0, ofCut.size())
                        .mapToObj(
                            i -> Started.of(ofCut.get(i), i, sample.scaling(), learners, workers))
                        .toList())
            .toList();
    Map<String, String> failed = failures(started);
    List<String> tried = List.copyOf(learners.keySet());
    List<String> fitted = tried.stream().filter(name -> !failed.containsKey(name)).toList();
    if (fitted.isEmpty()) {
      throw new CobraException("No machine could be fitted: " + failed + ". Check --machines.");
    }
    List<String> serving =
        MachineCosts.worthServing(
            fitted, settings, names -> blendError(started, names, sample.label()));
    return new FittedMachines(tried, serving, failed, ensembles(started, serving));
  }

  /** A machine that fails on one cut is dropped from all, so that they have the same machines. */
  private static Map<String, String> failures(List<List<Started>> started) {
    Map<String, String> failed = new LinkedHashMap<>();
    for (Started cut : started.stream().flatMap(List::stream).toList()) {
      cut.fits.forEach(
          (name, fit) -> fit.failure().ifPresent(why -> failed.putIfAbsent(name, why)));
    }
    return Collections.unmodifiableMap(failed);
  }

  private static double blendError(List<List<Started>> started, List<String> names, Label label) {
    Classes classes = label.classes();
    return ensembles(started, names).stream()
        .mapToDouble(
            cut ->
                classes == null
                    ? CalibratedCut.blendError(
                        cut.get(0).matrix(ErrorScale.of(cut.get(0).ensemble().scaling())))
                    : CalibratedClasses.blendError(cut, names, new Indicators(classes.size())))
        .sum();
  }

  private static List<List<FittedEnsemble>> ensembles(
      List<List<Started>> started, List<String> names) {
    return started.stream()
        .map(ofCut -> ofCut.stream().map(cut -> cut.ensemble(names)).toList())
        .toList();
  }
}
