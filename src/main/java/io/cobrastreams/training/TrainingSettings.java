package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.training.calibration.SearchSpace;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Stream;

/** How to fit a model. Immutable; all but the label have a default. */
public final class TrainingSettings {
  /** The most machines that a model may have. */
  public static final int MAX_MACHINES = 32;

  /** The estimator. */
  public enum Preset {
    /** A cross-fitted matrix, and consensus on labels or residuals as calibration finds best. */
    DEFAULT,
    /** The paper's: one part of the rows fits the machines, the other fills the matrix. */
    PAPER
  }

  /** How the values of epsilon are spaced. */
  public enum Grid {
    LINEAR,
    LOG
  }

  /** How the predictions of several cuts become one. */
  public enum Combine {
    MEAN,
    MEDIAN
  }

  final String label;
  final List<String> ignore;
  final Map<String, ColumnKind> types;
  final MissingValues missingValues;
  final Preset preset;
  final List<String> machines;
  final OptionalDouble epsilon;
  final OptionalInt quorum;
  final OptionalDouble cut;
  final boolean randomCut;
  final int cuts;
  final Combine combine;
  final Grid grid;
  final int gridSize;
  final double coverage;
  final long seed;
  final boolean keepRows;
  final int threads;
  final TimeSettings time;
  final MachineChoice choice;
  private final Task task;

  private TrainingSettings(Builder from) {
    choice = from.choice;
    task = from.task;
    label = from.label;
    ignore = from.ignore;
    types = Collections.unmodifiableMap(new TreeMap<>(from.types));
    preset = from.preset;
    missingValues = from.missingValues;
    epsilon = from.epsilon;
    quorum = from.quorum;
    cut = from.cut;
    randomCut = from.randomCut;
    cuts = from.cuts;
    combine = from.combine;
    grid = from.grid;
    gridSize = from.gridSize;
    coverage = from.coverage;
    seed = from.seed;
    keepRows = from.keepRows;
    threads = from.threads;
    time = from.time.settled();
    machines = choice.among(Learners.defaults(preset, time));
  }

  /** Starts from the defaults, for a model that predicts the given column. */
  public static Builder forLabel(String label) {
    return new Builder(label);
  }

  /** Returns the column to predict. */
  public String label() {
    return label;
  }

  /** Returns what kind of label is predicted. */
  public Task task() {
    return task;
  }

  /** Returns the estimator. */
  public Preset preset() {
    return preset;
  }

  /** Returns the share of true labels that the interval should hold. */
  public double coverage() {
    return coverage;
  }

  /** Returns the seed of every random choice. */
  public long seed() {
    return seed;
  }

  /** Returns how rows are placed in time, if a time column is named. */
  public Optional<TimeSpec> timeline() {
    return time.timeline(label, missingValues);
  }

  /** Returns how the label is read, until rows have shown whether it has classes. */
  public Label reading() {
    return new Label(label, null, missingValues, time.rowLabel());
  }

  /** Tells whether models are fitted to forecast several steps. */
  public boolean hasHorizon() {
    return time.horizon() != null;
  }

  /** Tells whether the user named the machines, of which none may then be dropped unsaid. */
  boolean namesMachines() {
    return !choice.named().isEmpty();
  }

  /** Starts from these settings. Machines that were not named still follow the preset. */
  public Builder toBuilder() {
    Builder copy = forLabel(label).task(task).ignore(ignore).preset(preset).choosing(choice);
    copy.types.putAll(types);
    copy.time = new TimeDraft(time);
    copy.missingValues = missingValues;
    copy.epsilon = epsilon;
    copy.quorum = quorum;
    copy.cut = cut;
    copy.randomCut = randomCut;
    copy.cuts(cuts).combine(combine).grid(grid).gridSize(gridSize);
    return copy.coverage(coverage).seed(seed).keepRows(keepRows).threads(threads);
  }

  /** Tells whether there is anything to fit, which there is not if every machine is a column. */
  boolean learns() {
    return Learners.carriedColumns(machines).size() < machines.size();
  }

  /** Tells whether the rows are cut in two, as in the paper, and not cross-fitted. */
  boolean cutsRows() {
    return preset == Preset.PAPER || randomCut || cut.isPresent();
  }

  SearchSpace searchSpace() {
    return SearchSpace.of(preset == Preset.PAPER, epsilon, grid == Grid.LINEAR, gridSize, quorum);
  }

  /** Returns all that shapes the model, which the thread count does not. */
  public Map<String, String> describe() {
    return SettingsByFlag.of(this);
  }

  static void require(boolean holds, String rule, Object value) {
    if (!holds) {
      throw new IllegalArgumentException(rule + ", but is " + value + ".");
    }
  }

  /** Collects settings. A value out of range is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private final String label;
    private List<String> ignore = List.of();
    private final Map<String, ColumnKind> types = new TreeMap<>();
    private Preset preset = Preset.DEFAULT;
    private Task task = Task.AUTO;
    private MachineChoice choice = MachineChoice.DEFAULT;
    private OptionalDouble epsilon = OptionalDouble.empty();
    private OptionalInt quorum = OptionalInt.empty();
    private OptionalDouble cut = OptionalDouble.empty();
    private boolean randomCut;
    private int cuts = 1;
    private Combine combine = Combine.MEAN;
    private Grid grid = Grid.LOG;
    private int gridSize = 200;
    private double coverage = 0.9;
    private long seed = 1;
    private boolean keepRows = true;
    private int threads = Runtime.getRuntime().availableProcessors();
    private MissingValues missingValues = MissingValues.USUAL;
    private TimeDraft time = new TimeDraft();

    private Builder(String label) {
      require(!label.isBlank(), "label must name a column", "blank");
      this.label = label;
    }

    /** Says whether the label is a number or a class, in place of telling that from the rows. */
    public Builder task(Task value) {
      task = value;
      return this;
    }

    /** Leaves these columns out. */
    public Builder ignore(List<String> columns) {
      ignore = List.copyOf(columns);
      return this;
    }

    /** Names the column that holds a row's time, or {@code @timestamp}, and so turns history on. */
    public Builder time(String column) {
      require(
          !column.isBlank() && !isLabel(column) && !column.equals(TimeSpec.KEY),
          "time must name a column other than the label, or @timestamp",
          Cells.quote(column));
      time.column = column;
      return this;
    }

    /** Names the column that says whose row it is, several with commas between, or {@code @key}. */
    public Builder entity(String column) {
      require(
          Stream.of(column.split(",", -1)).noneMatch(part -> part.isBlank() || isLabel(part))
              && !isLabel(column)
              && !column.equals(TimeSpec.TIMESTAMP),
          "entity must name a column other than the label, or @key",
          Cells.quote(column));
      time.entity = column;
      return this;
    }

    /** Names further keys with a history of their own: each a column, or several with commas. */
    public Builder by(List<String> keys) {
      time.by = TimeSettings.checkedKeys(keys, label);
      return this;
    }

    /** Fits for forecasts of 1 to so many steps past an entity's newest label. */
    public Builder horizon(int steps) {
      time.horizon = TimeSettings.Reach.of(steps);
      return this;
    }

    /** Fits for forecasts of as many steps as lie in a time. */
    public Builder horizon(Duration ahead) {
      time.horizon = TimeSettings.Reach.of(ahead);
      return this;
    }

    /** Gives this label to each row that has none, or under a horizon to each step with no row. */
    public Builder defaultLabel(double value) {
      require(Math.abs(value) <= Limits.LARGEST, "default-label must be a finite number", value);
      return defaultLabel(Cells.spell(value));
    }

    /** Does the same with a label as it is written, which may be a class. */
    public Builder defaultLabel(String value) {
      time.defaultLabel = value.strip();
      return this;
    }

    /** Names whose public holidays count: a country, or one of its regions as in {@code DE-BY}. */
    public Builder holidays(String calendar) {
      time.holidays = TimeSettings.checkedHolidays(calendar);
      return this;
    }

    /** Names the texts that mean a gap, in place of the usual ones. An empty cell always does. */
    public Builder missingValues(List<String> texts) {
      missingValues = MissingValues.of(texts);
      return this;
    }

    /**
     * Says how long after a row's time its label is known. Whole multiples of {@code
     * ChronoUnit.MONTHS.getDuration()} go by the calendar.
     */
    public Builder labelDelay(Duration delay) {
      require(
          !delay.isNegative() && delay.compareTo(TimeSettings.LONGEST) <= 0,
          "label-delay must be from 0 to 36500d",
          delay);
      time.labelDelay = Duration.ofMillis(delay.toMillis());
      return this;
    }

    /** Sets the zone whose days and weeks count, and in which times that name none are read. */
    public Builder timeZone(ZoneId zone) {
      time.zone = zone.normalized().equals(ZoneOffset.UTC) ? TimeSettings.UTC : zone;
      return this;
    }

    /** Says how times are written, where the column itself does not show it. */
    public Builder timeFormat(TimeFormat format) {
      time.format = format;
      return this;
    }

    /** Says what a column holds, in place of what it looks like. */
    public Builder type(String column, ColumnKind kind) {
      types.keySet().removeIf(other -> Names.key(other).equals(Names.key(column)));
      types.put(column, kind);
      return this;
    }

    /** Chooses the estimator, and with it the default machines. */
    public Builder preset(Preset value) {
      preset = value;
      return this;
    }

    /**
     * Names the machines: built in, a plug-in's, column:NAME or file:PATH. Empty is the default.
     */
    public Builder machines(List<String> names) {
      return choosing(MachineChoice.of(names));
    }

    Builder choosing(MachineChoice value) {
      choice = value;
      return this;
    }

    /** Fixes epsilon, in the label's units or in log-odds, in place of calibrating it. */
    public Builder epsilon(double value) {
      require(value >= 0 && Double.isFinite(value), "epsilon must be 0 or more", value);
      epsilon = OptionalDouble.of(value);
      return this;
    }

    /** Fixes the number of machines that must agree, in place of calibrating it. */
    public Builder quorum(int value) {
      require(value >= 1, "quorum must be 1 or more", value);
      quorum = OptionalInt.of(value);
      return this;
    }

    /** Fits the machines on this share of the rows and fills the matrix with the rest. */
    public Builder cut(double share) {
      require(share > 0 && share < 1, "cut must lie between 0 and 1", share);
      cut = OptionalDouble.of(share);
      randomCut = false;
      return this;
    }

    /** Draws the share of each cut at random. */
    public Builder randomCut() {
      randomCut = true;
      return this;
    }

    /** Fits this many estimators, each on its own division of the rows, and combines them. */
    public Builder cuts(int count) {
      require(count >= 1 && count <= 1000, "cuts must be from 1 to 1000", count);
      cuts = count;
      return this;
    }

    /** Chooses how several cuts are combined. */
    public Builder combine(Combine value) {
      combine = value;
      return this;
    }

    /** Chooses the spacing of the values of epsilon that calibration tries. */
    public Builder grid(Grid value) {
      grid = value;
      return this;
    }

    /** Sets how many values of epsilon calibration tries. */
    public Builder gridSize(int count) {
      require(count >= 2 && count <= 10_000, "grid-size must be from 2 to 10000", count);
      gridSize = count;
      return this;
    }

    /** Sets the share of true labels that the interval should hold. */
    public Builder coverage(double share) {
      require(share > 0 && share < 1, "coverage must lie between 0 and 1", share);
      coverage = share;
      return this;
    }

    /** Says whether the model holds training rows, to show the closest. By default it does. */
    public Builder keepRows(boolean value) {
      keepRows = value;
      return this;
    }

    /** Seeds every random choice. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** Sets how many threads fit. The model does not depend on it. */
    public Builder threads(int count) {
      require(count >= 1 && count <= 1024, "fit-threads must be from 1 to 1024", count);
      threads = count;
      return this;
    }

    /** Checks the settings against each other and returns them. */
    public TrainingSettings build() {
      TrainingSettings settings = new TrainingSettings(this);
      int count = settings.machines.size();
      require(
          quorum.orElse(1) <= count,
          "quorum must be at most the number of machines, " + count,
          quorum.orElse(1));
      settings.time.check(choice.named(), settings.cutsRows());
      settings.time.checkDefault(settings.reading(), task);
      return settings;
    }

    private boolean isLabel(String column) {
      return Names.key(column).equals(Names.key(label));
    }
  }
}
