package io.cobrastreams.cli.demo;

import io.cobrastreams.cli.console.FitAccount;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.evaluation.Times;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.History;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Help.Ansi.Style;

/** Tells the demo's story as it happens. */
public final class DemoReport {
  private static final int SHOWN = 10;
  private static final int BAR = 32;
  private static final String EIGHTHS = " ▏▎▍▌▋▊▉";
  private static final String COBRA = "COBRA";

  private record ScoredRow(Row row, double truth, Prediction prediction) {
    boolean covered() {
      return prediction.lower() <= truth && truth <= prediction.upper();
    }
  }

  private record ErrorLine(String name, double rmse) {}

  private final PrintWriter out;
  private final boolean color;
  private final DemoData data;
  private long lastStep = System.nanoTime();

  public DemoReport(Terminal terminal, DemoData data) {
    this.out = terminal.out();
    this.color = terminal.ansi().enabled();
    this.data = data;
  }

  public void begin() {
    heading("Learning to predict " + data.settings().label() + " from " + data.source());
  }

  /** Reports that a step is done, and how long it took. */
  public void step(String format, Object... values) {
    long now = System.nanoTime();
    String time = format("%5.1f s", (now - lastStep) / 1e9);
    lastStep = now;
    print("  %s %-66s %s", styled(Style.fg_green, "✓"), format(format, values), faint(time));
  }

  public void results(CobraModel model, SortedMap<Integer, Prediction> predictions) {
    int refused = data.heldOut().size() - predictions.size();
    if (refused > 0) {
      print("    %,d more could not be scored, and became dead letters.", refused);
    }
    out.println();
    FitAccount.printColumns(model, out);
    FitAccount.printImportance(model, out);
    if (predictions.isEmpty()) {
      return;
    }
    double aim =
        100 * Double.parseDouble(model.report().settings().getOrDefault("coverage", "0.9"));
    if (model.predictsClasses()) {
      classes(model, predictions, aim);
      return;
    }
    List<ScoredRow> outcomes = new ArrayList<>();
    predictions.forEach(
        (place, prediction) -> {
          Row row = data.heldOut().get(place);
          outcomes.add(new ScoredRow(row, data.truth(row), prediction));
        });
    // Enough decimals to show three digits of the error.
    double error = rmse(outcomes, each -> each.prediction.value());
    int decimals =
        error > 0 ? (int) Math.min(15, Math.max(0, 2 - Math.floor(Math.log10(error)))) : 2;
    predictions(outcomes, aim, "%,." + decimals + "f");
    errors(outcomes, "%,." + (decimals + 1) + "f");
    double covered = 100.0 * outcomes.stream().filter(ScoredRow::covered).count() / outcomes.size();
    print("%n  The %.0f%% interval held %.1f%% of the true values.", aim, covered);
    DemoForecast.of(data)
        .ifPresent(
            forecast -> {
              heading(forecast.heading());
              forecast.table().text().lines().forEach(line -> print("  %s", line));
            });
  }

  private void classes(CobraModel model, SortedMap<Integer, Prediction> predictions, double aim) {
    DemoClasses classes = new DemoClasses(data, predictions);
    heading("The first " + Math.min(SHOWN, predictions.size()) + " predictions");
    classes.first(SHOWN).text().lines().forEach(line -> print("  %s", line));
    if (data.generated()) {
      heading("A stolen card, a day before any of these labels is known");
      DemoClasses.burst(data, predictions).text().lines().forEach(line -> print("  %s", line));
    }
    heading(format("On the %,d held-out rows", predictions.size()));
    classes.scores(model).text().lines().forEach(line -> print("  %s", line));
    print(
        "%n  The %.0f%% candidates held %.1f%% of the true classes.",
        aim, 100 * classes.coverage());
  }

  private void predictions(List<ScoredRow> outcomes, double aim, String number) {
    List<ScoredRow> first = outcomes.subList(0, Math.min(SHOWN, outcomes.size()));
    heading("The first " + first.size() + " predictions");
    int widest = 5;
    for (ScoredRow each : first) {
      Prediction said = each.prediction();
      for (double value : new double[] {each.truth(), said.lower(), said.upper()}) {
        widest = Math.max(widest, format(number, value).length());
      }
    }
    String cell = "%" + widest + "s";
    String line =
        "  %"
            + Math.max(widest, 10)
            + "s   %"
            + Math.max(widest, 9)
            + "s   %"
            + (2 * widest + 4)
            + "s   %9s";
    print(
        "%s",
        faint(
            format(line, "true value", "predicted", format("%.0f%% interval", aim), "neighbors")));
    for (ScoredRow each : first) {
      Prediction said = each.prediction();
      print(
          line + "%s",
          format(number, each.truth()),
          format(number, said.value()),
          format(cell + " to " + cell, format(number, said.lower()), format(number, said.upper())),
          said.neighbors(),
          faint(place(each.row) + (each.covered() ? "" : "   outside the interval")));
    }
  }

  private void errors(List<ScoredRow> outcomes, String number) {
    List<ErrorLine> rivals =
        new ArrayList<>(
            List.of(new ErrorLine(COBRA, rmse(outcomes, each -> each.prediction.value()))));
    List<String> machines = outcomes.get(0).prediction().machines();
    for (String name : machines) {
      int machine = machines.indexOf(name);
      if (!NaiveForecasts.isRepeatedBy(name)) {
        rivals.add(
            new ErrorLine(
                Wording.printable(name), rmse(outcomes, each -> each.prediction.output(machine))));
      }
    }
    rivals.addAll(naive(outcomes));
    rivals.sort(Comparator.comparingDouble(ErrorLine::rmse));

    heading(
        format(
            "Error on the %,d held-out rows (root mean squared; less is better)", outcomes.size()));
    double worst = rivals.get(rivals.size() - 1).rmse();
    int names = rivals.stream().mapToInt(rival -> rival.name().length()).max().orElseThrow();
    String line = "  %-" + names + "s  %" + format(number, worst).length() + "s  ";
    for (ErrorLine rival : rivals) {
      String text = format(line, rival.name(), format(number, rival.rmse()));
      String bar = bar(worst > 0 ? rival.rmse() / worst : 0);
      boolean ours = rival.name().equals(COBRA);
      print(
          "%s", ours ? styled(Style.bold, text) + styled(Style.fg_green, bar) : text + faint(bar));
    }
  }

  private List<ErrorLine> naive(List<ScoredRow> outcomes) {
    double mean = data.training().stream().mapToDouble(data::truth).average().orElseThrow();
    List<ErrorLine> lines = new ArrayList<>();
    lines.add(new ErrorLine("always the mean", rmse(outcomes, each -> mean)));
    if (data.settings().timeline().isPresent()) {
      TimeSpec timeline = data.settings().timeline().get();
      History history = new History(timeline, 0);
      history.learn(data.rows());
      NaiveForecasts forecasts = new NaiveForecasts(history);
      for (String name : forecasts.names()) {
        int place = forecasts.names().indexOf(name);
        ToDoubleFunction<ScoredRow> forecast =
            each -> forecasts.at(timeline.place(each.row))[place];
        lines.add(new ErrorLine("the " + name, rmse(outcomes, forecast)));
      }
    }
    return lines;
  }

  /** Returns a row's time and entity, if it has a time. */
  private String place(Row row) {
    return data.settings()
        .timeline()
        .map(
            timeline ->
                "   %s  %s"
                    .formatted(
                        Times.moment(timeline.timeOf(row), timeline.zone()),
                        Wording.printable(timeline.writtenEntity(row), 20)))
        .orElse("")
        .stripTrailing();
  }

  public void nextSteps() {
    heading("Next");
    print("  cobra demo --keep-running       %s", faint("the same, with a live status page"));
    print("  cobra demo --label fraud        %s", faint("events: card payments, with two keys"));
    print("  cobra demo FILE --label COL     %s", faint("the same, on your own data"));
    print("    --time COL --entity COL       %s", faint("add these if its rows have a time"));
    print("  cobra run --label COL           %s", faint("the service itself"));
  }

  public void stillRunning(String page, String broker) {
    heading("Still running; Ctrl-C stops it and removes its data");
    print("  Status page  %s", styled(Style.underline, page));
    print("  Kafka        %s", broker);
    print("%n  %d records a second are being scored.", DemoClient.recordsPerSecond(data));
    print(
        data.generated()
            ? "  Their true values follow as late labels, and feed the history and the next fits."
            : "  They are the file's rows over again. Only the held-out ones are judged by their%n"
                + "  true values, and the model is not fitted on them.");
  }

  private static double rmse(List<ScoredRow> outcomes, ToDoubleFunction<ScoredRow> estimate) {
    return Math.sqrt(
        outcomes.stream()
            .mapToDouble(each -> Math.pow(estimate.applyAsDouble(each) - each.truth(), 2))
            .average()
            .orElseThrow());
  }

  private static String bar(double share) {
    int eighths = (int) Math.round(8 * BAR * share);
    return ("█".repeat(eighths / 8) + EIGHTHS.charAt(eighths % 8)).strip();
  }

  private void heading(String text) {
    print("%n%s%n", styled(Style.bold, Wording.printable(text)));
  }

  private String faint(String text) {
    return styled(Style.faint, text);
  }

  private String styled(Style style, String text) {
    return color ? style.on() + text + Style.reset.on() : text;
  }

  private void print(String format, Object... values) {
    out.println(format(format, values));
    out.flush();
  }

  private static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
