package io.cobrastreams.streams;

import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.model.Quantiles;
import io.cobrastreams.model.Threshold;
import io.cobrastreams.training.Trainer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How the topologies run. Immutable; every setting has a default. */
public final class StreamSettings {
  private final int threads;
  private final Guarantee guarantee;
  private final int partitions;
  private final int sampleSize;
  private final TrainingRows trainingRows;
  private final Duration quietPeriod;
  private final Duration fitInterval;
  private final int keepModels;
  private final boolean gate;
  private final double gateTolerance;
  private final boolean replaceLabel;
  private final int explain;
  private final boolean refuseGaps;
  private final List<Double> quantiles;
  private final @Nullable Threshold threshold;
  private final FormatSettings formats;
  private final Path stateDir;

  private StreamSettings(Builder from) {
    threads = from.threads;
    guarantee = from.guarantee;
    partitions = from.partitions;
    sampleSize = from.sampleSize;
    trainingRows = from.trainingRows;
    quietPeriod = from.quietPeriod;
    fitInterval = from.fitInterval;
    keepModels = from.keepModels;
    gate = from.gate;
    gateTolerance = from.gateTolerance;
    replaceLabel = from.replaceLabel;
    explain = from.explain;
    refuseGaps = from.refuseGaps;
    quantiles = from.quantiles;
    threshold = from.threshold;
    formats = from.formats;
    stateDir = from.stateDir;
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the partitions of a topic that has to be created. */
  public int partitions() {
    return partitions;
  }

  /** Returns how records are read and predictions written. */
  public FormatSettings formats() {
    return formats;
  }

  public int threads() {
    return threads;
  }

  public Guarantee guarantee() {
    return guarantee;
  }

  public int sampleSize() {
    return sampleSize;
  }

  public TrainingRows trainingRows() {
    return trainingRows;
  }

  public Duration quietPeriod() {
    return quietPeriod;
  }

  public Duration fitInterval() {
    return fitInterval;
  }

  public int keepModels() {
    return keepModels;
  }

  public boolean gate() {
    return gate;
  }

  public double gateTolerance() {
    return gateTolerance;
  }

  public boolean replaceLabel() {
    return replaceLabel;
  }

  public int explain() {
    return explain;
  }

  public boolean refuseGaps() {
    return refuseGaps;
  }

  public List<Double> quantiles() {
    return quantiles;
  }

  public Optional<Threshold> threshold() {
    return Optional.ofNullable(threshold);
  }

  public Path stateDir() {
    return stateDir;
  }

  /** Collects settings. A value out of range is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private int threads = 1;
    private Guarantee guarantee = Guarantee.EXACTLY_ONCE;
    private int partitions = Cluster.DEFAULT_PARTITIONS;
    private int sampleSize = 100_000;
    private TrainingRows trainingRows = TrainingRows.AUTO;
    private Duration quietPeriod = Duration.ofSeconds(2);
    private Duration fitInterval = Duration.ofMinutes(1);
    private int keepModels = 10;
    private boolean gate = true;
    private double gateTolerance = 0.25;
    private boolean replaceLabel;
    private int explain;
    private boolean refuseGaps;
    private List<Double> quantiles = List.of();
    private @Nullable Threshold threshold;
    private FormatSettings formats = FormatSettings.defaults();
    private Path stateDir = Path.of("cobra-data", "state");

    private Builder() {}

    /** Sets how many threads score. More than there are partitions stay idle. */
    public Builder threads(int count) {
      require(count >= 1 && count <= 1024, "threads must be from 1 to 1024", count);
      threads = count;
      return this;
    }

    /** Chooses the processing guarantee. */
    public Builder guarantee(Guarantee value) {
      guarantee = value;
      return this;
    }

    /** Sets the partitions of the topics that have to be created. */
    public Builder partitions(int count) {
      require(count >= 1 && count <= 10_000, "partitions must be from 1 to 10000", count);
      partitions = count;
      return this;
    }

    /** Sets how many rows a fit takes: the newest, or with a time column a draw from all. */
    public Builder sampleSize(int rows) {
      require(
          rows >= Trainer.MIN_ROWS, "sample-size must be " + Trainer.MIN_ROWS + " or more", rows);
      sampleSize = rows;
      return this;
    }

    /** Chooses whether a training row replaces the earlier rows of its key. */
    public Builder trainingRows(TrainingRows value) {
      trainingRows = value;
      return this;
    }

    /** Fits a large batch once no training row has come for this long. */
    public Builder quietPeriod(Duration time) {
      require(!time.isNegative(), "quiet-period must be 0 or more", time);
      quietPeriod = time;
      return this;
    }

    /** Fits this often while enough new training rows keep coming. */
    public Builder fitInterval(Duration time) {
      require(!time.isNegative(), "fit-interval must be 0 or more", time);
      fitInterval = time;
      return this;
    }

    /**
     * Sets how many of the newest models are kept, besides the serving and the pinned one, and up
     * to 21 of the last week to roll back to.
     */
    public Builder keepModels(int count) {
      require(count >= 1, "keep-models must be 1 or more", count);
      keepModels = count;
      return this;
    }

    /** Chooses whether a new model that is clearly worse than the serving one is held back. */
    public Builder gate(boolean on) {
      gate = on;
      return this;
    }

    /** Sets the share by which a new model's squared error may exceed the serving one's. */
    public Builder gateTolerance(double share) {
      require(share >= 0 && Double.isFinite(share), "gate-tolerance must be 0 or more", share);
      gateTolerance = share;
      return this;
    }

    /** Lets a trainer take over from running ones that have another label. They stop training. */
    public Builder replaceLabel(boolean replace) {
      replaceLabel = replace;
      return this;
    }

    /** Adds contributions, and this many of the closest neighbors, to each prediction. */
    public Builder explain(int closest) {
      require(closest >= 0 && closest <= 1000, "explain must be from 0 to 1000", closest);
      explain = closest;
      return this;
    }

    /** Makes a record with a missing feature a dead letter, in place of imputing it. */
    public Builder refuseGaps(boolean refuse) {
      refuseGaps = refuse;
      return this;
    }

    /**
     * Adds the label's quantiles at these levels, each between 0 and 1, to predictions and
     * forecasts.
     */
    public Builder quantiles(List<Double> levels) {
      quantiles = new Quantiles(levels).levels();
      return this;
    }

    /** Predicts a class just when it has at least this probability. */
    public Builder threshold(String name, double probability) {
      threshold = new Threshold(name, probability);
      return this;
    }

    /** Sets how records are read and predictions written. */
    public Builder formats(FormatSettings value) {
      formats = value;
      return this;
    }

    /** Sets where stores on disk go: those of feedback and of the history. */
    public Builder stateDir(Path folder) {
      stateDir = folder;
      return this;
    }

    /** Returns the settings. */
    public StreamSettings build() {
      return new StreamSettings(this);
    }

    private static void require(boolean holds, String rule, Object value) {
      if (!holds) {
        throw new IllegalArgumentException(rule + ", but is " + value + ".");
      }
    }
  }
}
