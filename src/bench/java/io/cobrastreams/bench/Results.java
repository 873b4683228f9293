package io.cobrastreams.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the lines of a few Markdown tables. */
final class Results {
  private static final List<String> RATIOS =
      List.of("Work", "Baseline", "Ours", "Baseline's", "Ratio", "Target", "Met");
  private static final List<String> CHECKS = List.of("Memory", "Measured", "Met");
  private static final List<String> STAGES =
      List.of("Stage of one record", "µs", "Bytes allocated");

  private final Map<List<String>, List<String>> tables = new LinkedHashMap<>();

  /** A bound on our figure over the baseline's, or for a speed-up on the inverse. */
  record Target(String words, double bound, boolean lower, boolean inverse) {
    static Target atLeast(double ratio) {
      return new Target("at least " + plain(ratio), ratio, true, false);
    }

    static Target atMost(double ratio) {
      return new Target("at most " + plain(ratio), ratio, false, false);
    }

    static Target timesFaster(double ratio) {
      return new Target(plain(ratio) + "× faster", ratio, true, true);
    }

    private static String plain(double ratio) {
      return Double.toString(ratio).replaceFirst("\\.0$", "");
    }
  }

  void ratio(String work, String baseline, Series ours, Series theirs, String unit, Target target) {
    Series ratio = target.inverse ? theirs.over(ours) : ours.over(theirs);
    boolean met = target.lower ? ratio.median() >= target.bound : ratio.median() <= target.bound;
    add(
        RATIOS,
        work,
        baseline,
        Series.spell(ours.median()) + " " + unit,
        Series.spell(theirs.median()) + " " + unit,
        ratio.spread(),
        target.words,
        met ? "yes" : "no");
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
