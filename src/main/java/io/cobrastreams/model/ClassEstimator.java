package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.classes.ClassConsensus;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.consensus.classes.Link;
import io.cobrastreams.model.ClosestRows.CutView;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * COBRA for classes on one cut of the rows.
 *
 * @param ensembles one for each indicator
 * @param links one for each column of the matrix
 * @param threshold the least probability of a candidate
 */
public record ClassEstimator(
    List<Ensemble> ensembles, List<Link> links, ClassConsensus consensus, double threshold) {
  public ClassEstimator {
    int machines = consensus.pool().weights().length;
    if (ensembles.size() != consensus.pool().indicators().count()
        || ensembles.stream().anyMatch(ensemble -> ensemble.machines().size() != machines)
        || links.size() != consensus.matrix().machines()) {
      throw new IllegalArgumentException("the machines and the classes do not suit each other");
    }
  }

  /** Returns the estimator whose matrix is a window of the newest rows. */
  public static ClassEstimator over(
      List<Ensemble> ensembles, List<Link> links, ClassConsensus window, HistorySpec spec) {
    return new ClassEstimator(
        ensembles,
        links,
        window,
        window.threshold(spec.isReleased() ? spec.coverage() : window.cautious(spec.coverage())));
  }

  /** Returns every machine's log-odds for every indicator. */
  double[] outputs(double[] features, BiConsumer<Integer, String> faults) {
    return logOdds(ensemble -> ensemble.outputs(features, Double.NaN, faults));
  }

  private double[] logOdds(Function<Ensemble, double[]> outputs) {
    double[] logOdds = new double[links.size()];
    int column = 0;
    for (Ensemble ensemble : ensembles) {
      for (double output : outputs.apply(ensemble)) {
        Link link = links.get(column);
        logOdds[column++] = Double.isNaN(output) ? link.baseLogOdds() : link.of(output);
      }
    }
    return logOdds;
  }

  ClassEstimator following(List<double[]> rows, double[] labels, HistorySpec historySpec) {
    Matrix newest =
        consensus.matrix().followedBy(rows, labels, new double[0], historySpec.window());
    return over(
        ensembles,
        links,
        ClassConsensus.recent(newest, consensus.pool(), consensus.rule(), historySpec.isReleased()),
        historySpec);
  }

  /** Returns the pool's probabilities, at the rates of the sample. */
  double[] pooled(double[] features) {
    double[] weights = consensus.pool().weights();
    return consensus
        .pool()
        .of(logOdds(ensemble -> ensemble.weighted(features, weights, Double.NaN)));
  }

  /** Returns where to seek neighbors by the log-odds of one class. */
  CutView view(int place, double[] outputs) {
    Indicators indicators = consensus.pool().indicators();
    int indicator = indicators.speakingOf(place);
    Matrix all = consensus.matrix();
    int machines = all.machines() / indicators.count();
    double[][] part =
        Arrays.copyOfRange(all.outputs(), indicator * machines, (indicator + 1) * machines);
    return new CutView(part, all.labels(), consensus.rule(), indicators.part(indicator, outputs));
  }
}
