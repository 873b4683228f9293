package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.TrainingRows;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that run the topologies. */
public final class StreamOptions {
  public enum Missing {
    IMPUTE,
    REFUSE
  }

  @Option(names = "--threads", paramLabel = "N", description = "Threads that score. Default: 1.")
  private @Nullable Integer threads;

  @Mixin private GuaranteeOption guarantee;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Partitions of the topics that have to be created. Default: 4.")
  private @Nullable Integer partitions;

  @Option(
      names = "--sample-size",
      paramLabel = "ROWS",
      description =
          "Fit on this many training rows: the newest, or with --time a draw from the whole history. Default: 100000.")
  private @Nullable Integer sampleSize;

  @Option(
      names = "--training-rows",
      paramLabel = "append|upsert",
      description =
          "Under upsert, a row replaces the earlier rows of its key, and a delete or a tombstone"
              + " removes them. Default: upsert for change events that have a key, else append.")
  private @Nullable TrainingRows trainingRows;

  @Option(
      names = "--quiet-period",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Fit a large batch once no training row has come for this long. Default: 2s.")
  private @Nullable Duration quietPeriod;

  @Option(
      names = "--fit-interval",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description =
          "Fit this often while training rows keep coming, if one row in 100 is new. Default: 1m.")
  private @Nullable Duration fitInterval;

  @Option(
      names = "--keep-models",
      paramLabel = "N",
      description =
          "Keep the newest N models, the serving and pinned ones, and a few of the last week to roll back to. Default: 10.")
  private @Nullable Integer keepModels;

  @Option(
      names = "--gate",
      negatable = true,
      fallbackValue = "true",
      description =
          "Hold back a new model that is clearly worse than the serving one. Default: on.")
  private @Nullable Boolean gate;

  @Option(
      names = "--gate-tolerance",
      paramLabel = "SHARE",
      description = "How much more squared error the gate lets pass. Default: 0.25.")
  private @Nullable Double gateTolerance;

  @Option(
      names = "--replace-label",
      description =
          "Take over from running trainers that have another --label. They stop training.")
  private boolean replaceLabel;

  @Option(
      names = "--explain",
      paramLabel = "N",
      description =
          "Add what each column contributes, and the N closest training rows. Default: 0.")
  private @Nullable Integer explain;

  @Option(
      names = "--missing",
      paramLabel = "POLICY",
      description = "For a record with a missing feature: impute, or refuse it. Default: impute.")
  private Missing missing = Missing.IMPUTE;

  /** Returns the settings, for the command to add its formats and its folder to. */
  public StreamSettings.Builder settings() {
    StreamSettings.Builder settings =
        StreamSettings.builder()
            .guarantee(guarantee.value())
            .replaceLabel(replaceLabel)
            .refuseGaps(missing == Missing.REFUSE);
    try {
      Optional.ofNullable(threads).ifPresent(settings::threads);
      Optional.ofNullable(partitions).ifPresent(settings::partitions);
      Optional.ofNullable(sampleSize).ifPresent(settings::sampleSize);
      Optional.ofNullable(trainingRows).ifPresent(settings::trainingRows);
      Optional.ofNullable(quietPeriod).ifPresent(settings::quietPeriod);
      Optional.ofNullable(fitInterval).ifPresent(settings::fitInterval);
      Optional.ofNullable(keepModels).ifPresent(settings::keepModels);
      Optional.ofNullable(gate).ifPresent(settings::gate);
      Optional.ofNullable(gateTolerance).ifPresent(settings::gateTolerance);
      Optional.ofNullable(explain).ifPresent(settings::explain);
    } catch (IllegalArgumentException e) {
      throw new UsageException("--" + e.getMessage());
    }
    return settings;
  }
}
