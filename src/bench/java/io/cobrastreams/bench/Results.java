package io.cobrastreams.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the lines of a few Markdown tables. */
final class Results {
  private static final List<String> RATIOS =
      List.of("Work", "Baseline", "Ours", "Baseline's", "Ratio", "Target", "Met");
  private static final List<String> CHECKS = List.of("Promise", "Measured", "Met");
  private static final List<String> STAGES =
      List.of("Stage of one record", "µs", "Bytes allocated");

  private final Map<List<String>, List<String>> tables = new LinkedHashMap<>();

  /** The least speed over the baseline's, for figures that are rates or that are times. */
  record Target(double speed, boolean times) {
    /** For a rate that is only reported. */
    static final Target NONE = new Target(0, false);

    static Target atLeast(double rateRatio) {
      return new Target(rateRatio, false);
    }

    static Target atMost(double timeRatio) {
      return timesFaster(1 / timeRatio);
    }

    static Target timesFaster(double ratio) {
      return new Target(ratio, true);
    }

    String words() {
      return speed == 0
          ? "none"
          : "at least "
              + new BigDecimal(speed, new MathContext(2)).stripTrailingZeros().toPlainString();
    }
  }

  void ratio(String work, String baseline, Series ours, Series theirs, String unit, Target target) {
    Series ratio = target.times ? theirs.over(ours) : ours.over(theirs);
    boolean met = ratio.median() >= target.speed;
    add(
        RATIOS,
        work,
        baseline,
        Series.spell(ours.median()) + " " + unit,
        Series.spell(theirs.median()) + " " + unit,
        ratio.spread(),
        target.words(),
        target.speed == 0 ? "" : met ? "yes" : "no");
  }

  void check(String claim, String measured, boolean met) {
    add(CHECKS, claim, measured, met ? "yes" : "no");
  }

  void stage(String stage, Series micros, double bytes) {
    add(STAGES, stage, micros.spread(), Long.toString(Math.round(bytes)));
  }

  String markdown() {
    StringBuilder text = new StringBuilder();
    tables.forEach(
        (headings, lines) -> {
          text.append('\n').append(line(headings));
          text.append(line(Collections.nCopies(headings.size(), "---")));
          lines.forEach(text::append);
        });
    return text.toString();
  }

  private void add(List<String> table, String... cells) {
    String line = line(List.of(cells));
    System.err.print(line);
    tables.computeIfAbsent(table, unused -> new ArrayList<>()).add(line);
  }

  private static String line(List<String> cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }
}
