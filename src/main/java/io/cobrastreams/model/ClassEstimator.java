package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.classes.ClassConsensus;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.consensus.classes.Link;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * COBRA for classes on one cut of the rows.
 *
 * @param panels one for each indicator
 * @param links one for each column of the matrix
 * @param threshold the least probability of a candidate
 */
public record ClassEstimator(
    List<Panel> panels, List<Link> links, ClassConsensus consensus, double threshold) {
  public ClassEstimator {
    int machines = consensus.pool().weights().length;
    if (panels.size() != consensus.pool().indicators().count()
        || panels.stream().anyMatch(panel -> panel.machines().size() != machines)
        || links.size() != consensus.matrix().machines()) {
      throw new IllegalArgumentException("the machines and the classes do not suit each other");
    }
  }

  /** Returns the estimator whose matrix is a window of the newest rows. */
  public static ClassEstimator over(
      List<Panel> panels, List<Link> links, ClassConsensus window, double coverage) {
    return new ClassEstimator(panels, links, window, window.threshold(coverage));
  }

  /** Returns every machine's log-odds for every indicator. */
  double[] outputs(double[] features, BiConsumer<Integer, String> faults) {
    double[] logOdds = new double[links.size()];
    int column = 0;
    for (Panel panel : panels) {
      for (double output : panel.outputs(features, Double.NaN, faults)) {
        Link link = links.get(column);
        logOdds[column++] = Double.isNaN(output) ? link.baseLogOdds() : link.of(output);
      }
    }
    return logOdds;
  }

  ClassEstimator following(List<double[]> rows, double[] labels, Temporal temporal) {
    Matrix newest = consensus.matrix().followedBy(rows, labels, temporal.window());
    return over(
        panels,
        links,
        ClassConsensus.recent(newest, consensus.pool(), consensus.rule()),
        temporal.coverage());
  }

  /** Lists the neighbors by the log-odds of one class. */
  Stream<Neighbor> closest(int place, double[] outputs, List<String> names, int limit) {
    Indicators indicators = consensus.pool().indicators();
    int indicator = indicators.speakingOf(place);
    Matrix all = consensus.matrix();
    Matrix part = new Matrix(indicators.part(indicator, all).outputs(), all.labels());
    return Neighbor.closest(
        part, consensus.rule(), indicators.part(indicator, outputs), names, limit);
  }
}
