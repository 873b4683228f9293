package io.cobrastreams.cli.console;

import io.cobrastreams.evaluation.ImportanceTable;
import io.cobrastreams.evaluation.Times;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.history.Extent;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.HistorySpec;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.text.WordUtils;

/** Tells what a fit understood of its rows, and how well the model does. */
public final class FitAccount {
  private static final int ITEMS_SHOWN = 20;
  private static final int WIDTH = 86;
  private static final String HEADING = "  %-12s";

  private FitAccount() {}

  public static void print(CobraModel model, PrintWriter out) {
    if (!model.isFitted()) {
      section("Classes", model.predictsClasses() ? list(model.baseRates().classes()) : "", out);
      section("Columns", list(model.schema().features().stream().map(Feature::name).toList()), out);
      lines("Warning", model.report().warnings(), out);
      return;
    }
    printColumns(model, out);
    out.println();
    printErrors(model, out);
    printImportance(model, out);
  }

  /** Prints the columns by importance, after an empty line. A model of format 1 has none. */
  public static void printImportance(CobraModel model, PrintWriter out) {
    if (!model.importance().isEmpty()) {
      out.printf("%nImportance of the columns, %s:%n", ImportanceTable.METHOD);
      ImportanceTable.of(model).text().lines().forEach(line -> out.println("  " + line));
    }
  }

  /** Prints which columns are of which kind, and what was left out. */
  public static void printColumns(CobraModel model, PrintWriter out) {
    FitReport report = model.report();
    out.printf(
        "Learned %s from %s.%n",
        Wording.printable(model.schema().label()), Wording.count(report.rows(), "row"));
    model.historySpec().ifPresent(spec -> printTime(spec, model.report(), out));
    if (model.predictsClasses()) {
      section("Classes", classes(model.baseRates()), out);
    }
    section("Numbers", columns(model, ColumnKind.NUMBER), out);
    section("Categories", columns(model, ColumnKind.CATEGORY), out);
    section("Text", columns(model, ColumnKind.TEXT), out);
    section("Times", columns(model, ColumnKind.TIME), out);
    List<String> leftOut = new ArrayList<>();
    report.leftOut().forEach((name, why) -> leftOut.add(name + ": " + why));
    lines("Left out", leftOut, out);
    List<String> failed = new ArrayList<>();
    report.failedMachines().forEach((name, why) -> failed.add(name + ": " + why));
    lines("Not fitted", failed, out);
    lines("Warning", report.warnings(), out);
  }

  private static String classes(Classification rates) {
    return list(
        rates.classes().stream()
            .map(
                name ->
                    "%s (%s%%)"
                        .formatted(
                            name,
                            new BigDecimal(100 * rates.probability(name))
                                .round(new MathContext(3))
                                .stripTrailingZeros()
                                .toPlainString()))
            .toList());
  }

  private static String columns(CobraModel model, ColumnKind kind) {
    return list(
        model.schema().features().stream()
            .filter(feature -> feature.kind() == kind)
            .map(
                feature ->
                    feature.name()
                        + (feature.summary().isEmpty() ? "" : " (" + feature.summary() + ")"))
            .toList());
  }

  private static void printTime(HistorySpec spec, FitReport report, PrintWriter out) {
    TimeSpec timeline = spec.timeline();
    Seasonality seasonality = spec.features().seasonality();
    Extent history = spec.extent();
    section(
        "Period",
        "%s, from %s to %s (%s); seasons: %s"
            .formatted(
                timeline.time(),
                Times.moment(history.first(), timeline.zone()),
                Times.moment(history.last(), timeline.zone()),
                timeline.zone(),
                seasonality.seasons().isEmpty()
                    ? "none"
                    : list(seasonality.seasons().stream().map(Season::toString).toList())),
        out);
    section(
        "History",
        "%s, with a label about every %s, known %s%s"
            .formatted(
                timeline.entity() == null
                    ? "one series"
                    : Wording.count(history.entities(), "value") + " of " + timeline.entity(),
                Spans.spell(seasonality.cadence()),
                timeline.delay().isZero()
                    ? "at once"
                    : Spans.spell(timeline.delay().toMillis()) + " later",
                history.labels() > report.rows() + report.skippedRows()
                    ? "; the rows come from all " + Wording.count(history.labels(), "label")
                    : ""),
        out);
    if (spec.countsActivity()) {
      section(
          "Activity",
          "%s of the latest records, with a label or without, which whoever scores must have seen"
              .formatted(Wording.count(spec.activity().signals().size(), "feature")),
          out);
    }
  }

  private static void printErrors(CobraModel model, PrintWriter out) {
    FitReport report = model.report();
    int width =
        report.machines().stream()
            .mapToInt(machine -> Wording.printable(machine.name()).length())
            .max()
            .orElse(0);
    String line = "  %-" + Math.max(width, 11) + "s %10s%s%n";
    FitReport.Calibration calibration = report.calibration();
    out.println(
        (model.predictsClasses() ? "Log loss" : "Mean squared error")
            + (model.timeline().isPresent()
                ? " forward in time, by machines fitted on earlier rows only:"
                : " on rows that the machines had not seen:"));
    if (model.predictsClasses()) {
      out.printf(line, "base rate", figure(model.baseRates().entropy()), "");
    }
    for (FitReport.MachineScore machine : report.machines()) {
      out.printf(line, Wording.printable(machine.name()), figure(machine.error()), "");
    }
    out.printf(
        line,
        "COBRA",
        figure(report.error()),
        "   epsilon %s, quorum %s of %s"
            .formatted(
                figure(calibration.epsilon()), calibration.quorum(), report.machines().size()));
  }

  private static void lines(String heading, List<String> items, PrintWriter out) {
    for (int item = 0; item < Math.min(items.size(), ITEMS_SHOWN); item++) {
      section(item == 0 ? heading : "", items.get(item), out);
    }
    if (items.size() > ITEMS_SHOWN) {
      section("", "and " + (items.size() - ITEMS_SHOWN) + " more", out);
    }
  }

  private static void section(String heading, String text, PrintWriter out) {
    if (!text.isEmpty()) {
      String indent = System.lineSeparator() + HEADING.formatted("");
      String wrapped = WordUtils.wrap(Wording.printable(text), WIDTH, indent, false);
      out.println(HEADING.formatted(heading) + wrapped.replace('\u00a0', ' '));
    }
  }

  /** Joins items so that a line never breaks inside one. */
  private static String list(List<String> items) {
    List<String> shown =
        items.stream().limit(ITEMS_SHOWN).map(item -> item.replace(' ', '\u00a0')).toList();
    int more = items.size() - shown.size();
    return String.join(", ", shown) + (more > 0 ? " and " + more + " more" : "");
  }

  private static String figure(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(new MathContext(4)).toString()
        : Double.toString(value);
  }
}
