package io.cobrastreams.cli.demo;

import io.cobrastreams.cli.console.FitAccount;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.feature.Wording;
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

  private record DemoResult(double truth, Prediction prediction) {
    boolean covered() {
      return prediction.lower() <= truth && truth <= prediction.upper();
    }
  }

  private record Rival(String name, double rmse) {}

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
    heading("Learning to predict " + data.label() + " from " + data.source());
  }

  /** Reports that a step is done, and how long it took. */
  public void step(String format, Object... values) {
    long now = System.nanoTime();
    String time = format("%5.1f s", (now - lastStep) / 1e9);
    lastStep = now;
    print("  %s %-66s %s", styled(Style.fg_green, "✓"), format(format, values), faint(time));
  }

  public void results(CobraModel model, SortedMap<Integer, Prediction> predictions) {
    List<DemoResult> outcomes = new ArrayList<>();
    predictions.forEach(
        (place, prediction) ->
            outcomes.add(new DemoResult(data.heldOut().get(place).truth(), prediction)));
    int refused = data.heldOut().size() - outcomes.size();
    if (refused > 0) {
      print("    %,d more could not be scored, and became dead letters.", refused);
    }
    out.println();
    FitAccount.printColumns(model, out);
    if (outcomes.isEmpty()) {
      return;
    }
    double aim =
        100 * Double.parseDouble(model.report().settings().getOrDefault("coverage", "0.9"));
    // Enough decimals to show three digits of the error.
    double error = rmse(outcomes, Prediction::value);
    int decimals =
        error > 0 ? (int) Math.min(15, Math.max(0, 2 - Math.floor(Math.log10(error)))) : 2;
    predictions(outcomes, aim, "%,." + decimals + "f");
    errors(outcomes, "%,." + (decimals + 1) + "f");
    double covered =
        100.0 * outcomes.stream().filter(DemoResult::covered).count() / outcomes.size();
    print("%n  The %.0f%% interval held %.1f%% of the true values.", aim, covered);
  }

  private void predictions(List<DemoResult> outcomes, double aim, String number) {
    List<DemoResult> first = outcomes.subList(0, Math.min(SHOWN, outcomes.size()));
    heading("The first " + first.size() + " predictions");
    int widest = 5;
    for (DemoResult each : first) {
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
    for (DemoResult each : first) {
      Prediction said = each.prediction();
      print(
          line + "%s",
          format(number, each.truth()),
          format(number, said.value()),
          format(cell + " to " + cell, format(number, said.lower()), format(number, said.upper())),
          said.neighbors(),
          each.covered() ? "" : faint("   outside the interval"));
    }
  }

  private void errors(List<DemoResult> outcomes, String number) {
    List<Rival> rivals =
        new ArrayList<>(List.of(new Rival(COBRA, rmse(outcomes, Prediction::value))));
    List<String> machines = outcomes.get(0).prediction().machines();
    for (String name : machines) {
      int machine = machines.indexOf(name);
      rivals.add(new Rival(Wording.printable(name), rmse(outcomes, said -> said.output(machine))));
    }
    double mean = data.trainingMean();
    rivals.add(new Rival("always the mean", rmse(outcomes, said -> mean)));
    rivals.sort(Comparator.comparingDouble(Rival::rmse));

    heading(
        format(
            "Error on the %,d held-out rows (root mean squared; less is better)", outcomes.size()));
    double worst = rivals.get(rivals.size() - 1).rmse();
    int names = rivals.stream().mapToInt(rival -> rival.name().length()).max().orElseThrow();
    String line = "  %-" + names + "s  %" + format(number, worst).length() + "s  ";
    for (Rival rival : rivals) {
      String text = format(line, rival.name(), format(number, rival.rmse()));
      String bar = bar(worst > 0 ? rival.rmse() / worst : 0);
      boolean ours = rival.name().equals(COBRA);
      print(
          "%s", ours ? styled(Style.bold, text) + styled(Style.fg_green, bar) : text + faint(bar));
    }
  }

  public void nextSteps() {
    heading("Next");
    print("  cobra demo --keep-running       %s", faint("the same, with a live status page"));
    print("  cobra demo FILE --label COL     %s", faint("the same, on your own data"));
    print("  cobra run --label COL           %s", faint("the service itself"));
  }

  public void stillRunning(String page, String broker) {
    heading("Still running; Ctrl-C stops it and removes its data");
    print("  Status page  %s", styled(Style.underline, page));
    print("  Kafka        %s", broker);
    print(
        "%n  %d records a second are being scored, and each true value follows %d seconds later.",
        DemoClient.RECORDS_PER_SECOND, DemoClient.LABEL_DELAY_SECONDS);
    print(
        data.generated()
            ? "  The model is fitted again as they arrive."
            : "  They are the held-out rows over again, so the model does not learn from them.");
  }

  private static double rmse(List<DemoResult> outcomes, ToDoubleFunction<Prediction> estimate) {
    return Math.sqrt(
        outcomes.stream()
            .mapToDouble(
                each -> Math.pow(estimate.applyAsDouble(each.prediction()) - each.truth(), 2))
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
