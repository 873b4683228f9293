package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.cli.console.SampleSummary;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.GuaranteeOption;
import io.cobrastreams.cli.option.KafkaOptions;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.topology.training.SampleAdmin;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "sample",
    description = "Show the rows that the trainer learns from, or take some back.")
final class SampleCommand {

  private static final int LINE_WIDTH = 160;

  private final Terminal terminal;

  SampleCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Command(name = "show", description = "Count the sample's rows, and list the newest.")
  void show(
      @Parameters(paramLabel = "KEY", description = "List the rows of these keys instead.")
          @Nullable List<String> asked,
      @Mixin KafkaOptions kafka) {
    Set<String> keys = keys(asked);
    try (SampleAdmin sample = new SampleAdmin(kafka.cluster(), Guarantee.EXACTLY_ONCE)) {
      SampleSummary rows = new SampleSummary(keys, row -> false);
      sample.forEachRow(rows);
      terminal.out().println(rows.sentence());
      list(rows.shown());
      noteAbsent(rows);
    }
  }

  @Command(
      name = "forget",
      description =
          "Take rows out of the sample, by their keys or by their time. The next model is fitted without them.")
  void forget(
      @Parameters(paramLabel = "KEY", description = "As `sample show` lists it.")
          @Nullable List<String> asked,
      @Option(
              names = "--since",
              paramLabel = "INSTANT",
              description =
                  "Forget the rows with this record timestamp or a later one, such as 2026-03-01T14:30:00Z.")
          @Nullable String since,
      @Option(
              names = "--until",
              paramLabel = "INSTANT",
              description = "Forget the rows with this record timestamp or an earlier one.")
          @Nullable String until,
      @Mixin KafkaOptions kafka) {
    Set<String> keys = keys(asked);
    if (keys.isEmpty() == (since == null && until == null)) {
      throw new UsageException(
          "Name the rows to forget: either their keys, or a time with --since and --until.");
    }
    Clear period = new Clear(millis("--since", since, 0), millis("--until", until, Long.MAX_VALUE));
    if (period.from() > period.until()) {
      throw new UsageException("--since must not be later than --until.");
    }
    if (keys.isEmpty()) {
      remove(
          kafka,
          keys,
          List.of(period),
          row -> row.timestamp() >= period.from() && row.timestamp() <= period.until());
    } else {
      List<SampleChange> changes = keys.stream().<SampleChange>map(Forget::new).toList();
      noteAbsent(remove(kafka, keys, changes, row -> keys.contains(row.key())));
    }
  }

  @Command(
      name = "reset",
      description = "Empty the sample. The serving model stays until the next is promoted.")
  void reset(
      @Option(
              names = "--replay",
              description =
                  "Then read the training topic again from its start, forgotten rows included.")
          boolean replay,
      @Mixin GuaranteeOption guarantee,
      @Mixin KafkaOptions kafka) {
    if (!replay) {
      remove(kafka, Set.of(), List.of(SampleChange.RESET), row -> true);
      return;
    }
    try (SampleAdmin sample = new SampleAdmin(kafka.cluster(), guarantee.value())) {
      String when =
          sample.replay() ? "The trainer now empties" : "When a trainer next runs, it empties";
      terminal
          .out()
          .printf(
              "%s the sample and reads %s from its start.%n",
              when, kafka.cluster().topics().training());
    }
  }

  /** Returns what the sample had before. */
  private SampleSummary remove(
      KafkaOptions kafka,
      Set<String> keys,
      List<SampleChange> changes,
      Predicate<TrainingRow> unwanted) {
    try (SampleAdmin sample = new SampleAdmin(kafka.cluster(), Guarantee.EXACTLY_ONCE)) {
      if (!sample.awaitTrainer()) {
        terminal
            .err()
            .printf(
                "No trainer has read all of %s. Rows that it reads later are kept: repeat this then.%n",
                kafka.cluster().topics().training());
      }
      SampleSummary rows = new SampleSummary(keys, unwanted);
      sample.forEachRow(rows);
      long gone = rows.matching();
      String report =
          sample.change(changes)
              ? "Forgot %s. The sample has %s.%n"
              : "When a trainer next runs, it forgets %s, which leaves %s.%n";
      terminal
          .out()
          .printf(report, Wording.count(gone, "row"), Wording.count(rows.size() - gone, "row"));
      return rows;
    }
  }

  private void list(List<TrainingRow> rows) {
    if (rows.isEmpty()) {
      return;
    }
    String line = "%-24s  %-12s  %s%n";
    terminal.out().printf("%n" + line, "TIMESTAMP", "KEY", "ROW");
    for (TrainingRow row : rows) {
      terminal
          .out()
          .printf(
              line,
              time(row),
              Wording.printable(Objects.requireNonNullElse(row.key(), "-")),
              Wording.printable(row.row(Row.builder()).toString(), LINE_WIDTH));
    }
  }

  private void noteAbsent(SampleSummary rows) {
    Set<String> absent = rows.absentKeys();
    if (!absent.isEmpty()) {
      terminal
          .err()
          .printf(
              "The sample has no row for %s, such as %s.%n",
              Wording.count(absent.size(), "key"), Cells.quote(absent.iterator().next()));
    }
  }

  private static Set<String> keys(@Nullable List<String> typed) {
    RecordKeys reader = new RecordKeys();
    return Objects.requireNonNullElse(typed, List.<String>of()).stream()
        .map(key -> reader.text(key.getBytes(UTF_8)))
        .filter(Objects::nonNull)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static long millis(String option, @Nullable String instant, long otherwise) {
    try {
      return instant == null ? otherwise : Math.max(0, Instant.parse(instant).toEpochMilli());
    } catch (DateTimeParseException | ArithmeticException e) {
      throw new UsageException(
          "%s must be an instant such as 2026-03-01T14:30:00Z, but is %s."
              .formatted(option, Cells.quote(String.valueOf(instant))));
    }
  }

  private static Instant time(TrainingRow row) {
    return Instant.ofEpochMilli(row.timestamp());
  }
}
