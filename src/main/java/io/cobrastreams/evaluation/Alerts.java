package io.cobrastreams.evaluation;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.evaluation.classes.Ranking;
import io.cobrastreams.evaluation.classes.Ranking.Cutoff;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.model.Threshold;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.text.WordUtils;
import org.jspecify.annotations.Nullable;

/** What each of some thresholds for one class would have given on the tested rows. */
public final class Alerts {
  private static final double[] ROUND = {
    0.9, 0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001
  };

  private final String name;
  private final Ranking ranking;
  private final int rows;
  private final double chosen;
  private final double rowsADay;
  private final List<Cutoff> cutoffs;

  Alerts(List<JudgedClass> judged, String name, @Nullable Threshold given, double rowsADay) {
    this.name = name;
    this.rowsADay = rowsADay;
    ranking = Ranking.ofClass(judged, name);
    rows = judged.size();
    chosen = given == null ? Double.NaN : given.probability();
    // Far below the base rate, nearly every record is an alert.
    DoubleStream useful =
        Arrays.stream(ROUND)
            .filter(each -> each >= ranking.baseRate() / 2 && ranking.at(each).rows() > 0);
    cutoffs =
        DoubleStream.concat(useful, given == null ? DoubleStream.empty() : DoubleStream.of(chosen))
            .boxed()
            .distinct()
            .sorted(Comparator.reverseOrder())
            .map(ranking::at)
            .toList();
  }

  public Table table() {
    List<String> headings = new ArrayList<>(List.of("Threshold", "Precision", "Recall", "Alerts"));
    headings.add(Double.isNaN(rowsADay) ? "Of the rows" : "Alerts a day");
    return new Table(headings, List.of(cutoffs.stream().map(this::cells).toList()));
  }

  /** Says what the table shows. */
  public String note() {
    return "With --threshold CLASS=P, a record is an alert when its probability reaches P. These are for %s, of which %s tested. Precision is the share of the alerts that have that class, and recall the share of it that they find."
        .formatted(
            Cells.quote(name),
            ranking.at(0).events() == 1 ? "1 row was" : ranking.at(0).events() + " rows were");
  }

  String text() {
    return "\n" + table().text() + "\n" + WordUtils.wrap(note(), 80, "\n", false) + "\n";
  }

  void describeIn(ObjectNode root) {
    ArrayNode lines = root.putArray("thresholds");
    for (Cutoff cutoff : cutoffs) {
      ObjectNode line = lines.addObject().put("class", name).put("threshold", cutoff.threshold());
      line.set("precision", Summaries.number(cutoff.precision()));
      line.set("recall", Summaries.number(ranking.recall(cutoff)));
      line.put("alerts", cutoff.rows()).set("alertsADay", Summaries.number(aDay(cutoff)));
    }
  }

  private List<String> cells(Cutoff cutoff) {
    return List.of(
        BigDecimal.valueOf(cutoff.threshold()).stripTrailingZeros().toPlainString()
            + (cutoff.threshold() == chosen ? " (yours)" : ""),
        percent(cutoff.precision()),
        percent(ranking.recall(cutoff)),
        Numbers.fixed(cutoff.rows(), 0),
        Double.isNaN(rowsADay)
            ? percent((double) cutoff.rows() / rows)
            : Numbers.significant(aDay(cutoff), 3));
  }

  private double aDay(Cutoff cutoff) {
    return rowsADay * cutoff.rows() / rows;
  }

  private static String percent(double share) {
    return Double.isNaN(share) ? "-" : Numbers.percent(share);
  }
}
