package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.training.Task;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Combine;
import io.cobrastreams.training.TrainingSettings.Grid;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.io.PrintWriter;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.TypeConversionException;

/** The options of every command that fits a model. The defaults are {@link TrainingSettings}'s. */
public final class TrainingOptions {
  @Option(names = "--label", paramLabel = "COL", description = "The column to predict.")
  private @Nullable String label;

  @Option(
      names = "--task",
      paramLabel = "regression|classification",
      description =
          "Whether the label is a number or a class. Default: regression if it is mostly numbers.")
  private @Nullable Task task;

  @Option(
      names = "--ignore",
      paramLabel = "COL",
      split = ",",
      description =
          "Columns that are not features. @activity stands for the features of recent records.")
  private List<String> ignore = new ArrayList<>();

  @Option(
      names = "--type",
      split = ",",
      paramLabel = "COL=KIND",
      description = "What a column holds: number, category, text or time. Default: detected.")
  private List<String> types = new ArrayList<>();

  @Option(
      names = "--missing-values",
      paramLabel = "TEXT",
      split = ",",
      description =
          "The texts that mean a gap, beside an empty cell. Default: NA, N/A, #N/A, NaN, null, ? and \\N.")
  private @Nullable List<String> missingValues;

  @Option(
      names = "--time",
      paramLabel = "COL",
      description =
          "The column with each row's time, or @timestamp on a topic. Turns on calendar and history features, and validation forward in time.")
  private @Nullable String time;

  @Option(
      names = "--entity",
      paramLabel = "COL",
      description =
          "The column that says whose row it is, several as in store,item, or @key on a topic. Each entity has its own history.")
  private @Nullable String entity;

  @Option(
      names = "--by",
      paramLabel = "COL[,COL]",
      split = ";",
      hideParamSyntax = true,
      description =
          "A further key, or pair of keys, with a history of its own, such as the terminal beside the card. Repeat it for more.")
  private @Nullable List<String> by;

  @Option(
      names = "--label-delay",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description =
          "How long after a row's time its label is known, such as 2h or 1mo. Default: 0.")
  private @Nullable Duration labelDelay;

  @Option(
      names = "--horizon",
      paramLabel = "N|TIME",
      description =
          "Forecast 1 to N steps past an entity's newest label, or as many as lie in a time such as 28d or 12mo.")
  private @Nullable String horizon;

  @Option(
      names = "--default-label",
      paramLabel = "VALUE",
      description =
          "The label of a record that gets none within the delay, and of a row whose label is empty. Under --horizon, that of a step that has no row.")
  private @Nullable String defaultLabel;

  @Option(
      names = "--holidays",
      paramLabel = "COUNTRY[-REGION]",
      description = "Whose public holidays count, such as US or DE-BY.")
  private @Nullable String holidays;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      description =
          "Whose days and weeks count, such as Europe/Paris. Default: a time's own offset, or UTC.")
  private @Nullable String timeZone;

  @Option(
      names = "--time-format",
      paramLabel = "FORM",
      description =
          "For a time column that does not show it: day-first, month-first, digits, year-week, spreadsheet, days, seconds, millis or micros. Default: detected.")
  private @Nullable TimeFormat timeFormat;

  @Option(
      names = "--preset",
      paramLabel = "default|paper",
      description = "The estimator: our cross-fitted one (default), or exactly the paper's.")
  private @Nullable Preset preset;

  @Option(
      names = "--machines",
      paramLabel = "NAME",
      split = ",",
      description =
          "The machines to combine: built-in ones such as lasso and forest, a plug-in's,"
              + " column:NAME for a prediction that the record carries, or file:PATH for a LightGBM,"
              + " XGBoost or ONNX model, as in default,file:m.txt. Default: the preset's.")
  private List<String> machines = new ArrayList<>();

  @Option(
      names = "--epsilon",
      paramLabel = "E",
      description = "How close two outputs must be to agree. Default: calibrated.")
  private @Nullable Double epsilon;

  @Option(
      names = "--quorum",
      paramLabel = "Q",
      description = "How many machines must agree on a neighbor. Default: calibrated.")
  private @Nullable Integer quorum;

  @Option(
      names = "--coverage",
      paramLabel = "SHARE",
      description =
          "The share of true values that the interval, or the candidates, should hold. Default: 0.9.")
  private @Nullable Double coverage;

  @Option(
      names = "--cut",
      paramLabel = "SHARE|random",
      description =
          "Fit the machines on this share of the rows and fill the matrix with the rest."
              + " Default: no cut but cross-fitting; 0.5 under --preset paper.")
  private @Nullable String cut;

  @Option(
      names = "--cuts",
      paramLabel = "N",
      description = "Fit N estimators, each on its own division of the rows. Default: 1.")
  private @Nullable Integer cuts;

  @Option(
      names = "--combine",
      paramLabel = "mean|median",
      description = "How the predictions of several cuts become one. Default: mean.")
  private @Nullable Combine combine;

  @Option(
      names = "--grid",
      paramLabel = "log|linear",
      description = "The spacing of the values of epsilon that calibration tries. Default: log.")
  private @Nullable Grid grid;

  @Option(
      names = "--grid-size",
      paramLabel = "N",
      description = "How many values of epsilon calibration tries. Default: 200.")
  private @Nullable Integer gridSize;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Seeds every random choice. Default: 1.")
  private @Nullable Long seed;

  @Option(
      names = "--keep-rows",
      negatable = true,
      fallbackValue = "true",
      description =
          "Keep training rows in the model, so that --explain can show the closest. Default: on.")
  private @Nullable Boolean keepRows;

  @Option(
      names = "--fit-threads",
      paramLabel = "N",
      description = "Threads for a fit; the model does not depend on it. Default: one a core.")
  private @Nullable Integer fitThreads;

  public Optional<String> label() {
    return Optional.ofNullable(label);
  }

  /** Returns the settings; it is a usage error if they name no label. */
  public TrainingSettings settings() {
    return settings(
        label()
            .orElseThrow(() -> new UsageException("Name the column to predict with --label COL.")));
  }

  /** Returns the settings for data whose label the command knows. */
  public TrainingSettings settings(String column) {
    try {
      TrainingSettings.Builder settings = TrainingSettings.forLabel(column);
      settings.ignore(ignore).machines(machines);
      types.forEach(given -> type(settings, given));
      ifSet(task, settings::task);
      ifSet(time, settings::time);
      ifSet(entity, settings::entity);
      ifSet(by, settings::by);
      ifSet(labelDelay, settings::labelDelay);
      ifSet(horizon, given -> horizon(settings, given));
      ifSet(defaultLabel, settings::defaultLabel);
      ifSet(holidays, settings::holidays);
      ifSet(missingValues, settings::missingValues);
      ifSet(timeZone, name -> settings.timeZone(zone(name)));
      ifSet(timeFormat, settings::timeFormat);
      ifSet(preset, settings::preset);
      ifSet(epsilon, settings::epsilon);
      ifSet(quorum, settings::quorum);
      ifSet(coverage, settings::coverage);
      ifSet(cut, share -> cut(settings, share));
      ifSet(cuts, settings::cuts);
      ifSet(combine, settings::combine);
      ifSet(grid, settings::grid);
      ifSet(gridSize, settings::gridSize);
      ifSet(seed, settings::seed);
      ifSet(keepRows, settings::keepRows);
      ifSet(fitThreads, settings::threads);
      return settings.build();
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private static void type(TrainingSettings.Builder settings, String given) {
    int equals = given.lastIndexOf('=');
    for (ColumnKind kind : ColumnKind.values()) {
      if (equals > 0 && kind.toString().equalsIgnoreCase(given.substring(equals + 1).strip())) {
        settings.type(given.substring(0, equals).strip(), kind);
        return;
      }
    }
    throw new UsageException(
        "type must be a column, = and number, category, text or time, as in zip=category, but is "
            + Cells.quote(given)
            + ".");
  }

  private static void horizon(TrainingSettings.Builder settings, String given) {
    try {
      if (given.strip().matches("-?\\d{1,9}")) {
        settings.horizon(Integer.parseInt(given.strip()));
      } else {
        settings.horizon(new DurationConverter().convert(given));
      }
    } catch (TypeConversionException e) {
      throw new UsageException(
          "horizon must be a number of steps, or a time such as 28d or 12mo, but is "
              + Cells.quote(given)
              + ".");
    }
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name.strip());
    } catch (DateTimeException e) {
      throw new UsageException(
          "time-zone must be a zone such as Europe/Paris or +02:00, but is %s. Did you mean %s?"
              .formatted(
                  Cells.quote(name),
                  Names.nearest(name, ZoneId.getAvailableZoneIds()).orElseThrow()));
    }
  }

  private static void cut(TrainingSettings.Builder settings, String share) {
    if (share.equalsIgnoreCase("random")) {
      settings.randomCut();
      return;
    }
    try {
      settings.cut(Double.parseDouble(share));
    } catch (NumberFormatException e) {
      throw new UsageException("cut must be a share such as 0.5, or random, but is " + share + ".");
    }
  }

  private static <T> void ifSet(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }

  /** Tells whether scorers may have to share a history, which they may be told for a dry run. */
  public boolean sharesHistory() {
    return entity != null || (time != null && !namesHorizon());
  }

  public boolean namesHorizon() {
    return horizon != null;
  }

  /** Of a repeated flag the last counts, but whoever repeats this one means both. */
  public static void warnOfRepeatedEntity(ParseResult parsed, PrintWriter err) {
    OptionSpec option = parsed.matchedOption("--entity");
    List<String> given = option == null ? List.of() : option.originalStringValues();
    if (Set.copyOf(given).size() > 1) {
      String last = given.get(given.size() - 1);
      String other = given.stream().filter(each -> !each.equals(last)).findFirst().orElseThrow();
      err.println(
          Wording.printable(
              "Warning: Of several --entity flags only the last counts, which is %s. For a further key write --by %s; for one entity of both columns, --entity %s,%s."
                  .formatted(Cells.quote(last), other, other, last)));
    }
    parsed.subcommands().forEach(command -> warnOfRepeatedEntity(command, err));
  }
}
