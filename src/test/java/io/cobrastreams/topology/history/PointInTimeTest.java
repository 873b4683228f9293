package io.cobrastreams.topology.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.PublishedModel.Origin;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.sort.LabelSorter;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.topology.labels.LabelLog;
import io.cobrastreams.topology.labels.LabelRig;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.StoredLabels;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingHistory;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.rows.Draw;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A fit and a scorer reach a row's features by two roads: a sort of the whole changelog, and packed
 * blocks in the row's own partition beside a heap of sampled entities. Both must give what a plain
 * history of the final rows gives.
 */
class PointInTimeTest {
  private static final int METERS = 45;
  private static final int HOURS = 200;
  private static final int HOUR = 3_600_000;

  @TempDir private Path folder;

  @ParameterizedTest
  @CsvSource({"1, 1, false", "2, 2, true", "3, 3, false", "4, 7, false", "5, 16, true"})
  void aTrainingRowHasTheFeaturesThatItGetsWhenItIsScored(
      long seed, int partitions, boolean classes) {
    Random random = new Random(seed);
    List<Row> rows = rows(random, classes);
    TrainingSettings settings = Meters.settings().machines(List.of("ridge")).build();
    LabelSurvey survey = new LabelSurvey(settings, rows);
    TimeSpec timeline = settings.timeline().orElseThrow().withClasses(survey.label().classes());
    CobraModel model = new Trainer(settings).train(rows.subList(0, 20 * METERS));
    LabelReading reading = new LabelReading(model, Origin.TRAINER);
    List<HistoryPartition> scorers =
        Stream.generate(() -> new HistoryPartition(MemoryStores.open(Serdes.Bytes()), 100_000))
            .limit(partitions)
            .toList();
    LabelRig trainers = new LabelRig(partitions).start(settings.timeline().orElseThrow()).settle();
    Changelog changelog = new Changelog(trainers);

    try (LabelSorter sorter =
        new LabelSorter(folder, value -> LabelEntry.read(value).row(timeline, Row.builder()))) {
      for (List<Runnable> batch : Statistics.divide(mistakesAndRows(rows, trainers, random), 4)) {
        batch.forEach(Runnable::run);
        changelog.news(
            random,
            (partition, key, value) -> {
              scorers.get(partition).apply(key, value, 0);
              // Records are scored meanwhile, so the caches have to follow.
              Observation label = LabelKeys.observation(key, 0);
              if (random.nextInt(20) == 0) {
                scorers.get(partition).series(reading, label.entity(), label.time());
              }
              if (value == null) {
                sorter.remove(label);
              } else {
                sorter.put(LabelEntry.label(key, value), value);
              }
            });
      }
      LabelScan scan = sorter.scan(timeline);
      Draw draw = draw(settings, new TrainingHistory(survey, scan, 500, StoredLabels.NONE));
      HistoryFeatures features = draw.spec().features();
      History plain = features.newHistory(0);
      plain.learn(rows);
      History sampled = features.newHistory(0);
      sampled.learn(
          rows.stream().filter(row -> features.sample().contains(timeline.entityOf(row))).toList());

      assertThat(sampled.entities()).isBetween(32, METERS - 1);
      assertThat(scorers.stream().map(HistoryPartition::size).reduce(HistorySize::plus))
          .hasValue(plain.size());
      assertThat(draw.rows()).hasSize(500);
      for (Row row : draw.rows()) {
        EntityTime at = timeline.place(row);
        Question question = new Question(at.entity(), at.upTo(), 0, UUID.randomUUID());
        Series own =
            scorers
                .get(LabelKeys.partition(question.key(), partitions))
                .series(reading, at.entity(), question.upTo());
        assertThat(vector(features, draw.features(), at))
            .isEqualTo(vector(features, features.from(sampled, own), at))
            .isEqualTo(
                vector(
                    features,
                    features.from(sampled, question.readAnswer(question.answer(own))),
                    at))
            .isEqualTo(vector(features, features.from(plain), at));
      }
    }
  }

  /** One meter has more labels than a record reads, several at a time. The rest have gaps. */
  private static List<Row> rows(Random random, boolean classes) {
    List<Row> rows = new ArrayList<>();
    for (int hour = 0; hour < HOURS; hour++) {
      for (int place = 0; place < METERS + 50; place++) {
        double y = Math.rint(10 * random.nextGaussian());
        Row.Builder row =
            Row.builder()
                .number(
                    "time",
                    Meters.at(hour).toEpochMilli()
                        + (place < METERS ? 0 : random.nextInt(4) * HOUR / 4))
                .text("meter", "m" + (place < METERS ? place : 0))
                .number("load", random.nextDouble());
        if (random.nextInt(10) > 0) {
          rows.add(
              (classes ? row.text("y", y > 5 ? "high" : y < 0 ? "low" : "1") : row.number("y", y))
                  .build());
        }
      }
    }
    return rows;
  }

  /** Some rows come twice, some first with a wrong label, and some strays are taken back. */
  private static List<Runnable> mistakesAndRows(List<Row> rows, LabelRig trainers, Random random) {
    List<Row> shuffled = new ArrayList<>(rows);
    Collections.shuffle(shuffled, random);
    List<Runnable> steps = new ArrayList<>();
    for (Row row : shuffled.subList(0, 2000)) {
      Row.Builder cells = Row.builder().number("time", row.number(0)).text("meter", row.text(1));
      boolean stray = random.nextBoolean();
      Row wrong =
          cells.number("load", stray ? -random.nextDouble() : row.number(2)).number("y", 1).build();
      steps.add(() -> trainers.append(stray ? "stray" : row.text(1), wrong));
    }
    Stream.concat(shuffled.stream(), shuffled.stream().limit(500))
        .forEach(row -> steps.add(() -> trainers.append(row.text(1), row)));
    steps.add(steps.size() - 1000, () -> trainers.apply(new Forget("stray")));
    return steps;
  }

  private static Draw draw(TrainingSettings settings, TrainingHistory history) {
    HistorySpec spec =
        new Trainer(settings)
            .validate(history, Progress.SILENT)
            .model()
            .historySpec()
            .orElseThrow();
    LabelScan scan = history.labels();
    return Draw.of(scan, scan, scan.survey(history.size()), spec, history.size(), Long.MAX_VALUE);
  }

  private static double[] vector(HistoryFeatures features, FeatureSource source, EntityTime at) {
    double[] vector = new double[features.names().size()];
    source.write(at, vector, 0);
    return vector;
  }

  /** Tells how the trainers' stores have changed since it last looked, in any order. */
  private static final class Changelog {
    private final LabelRig trainers;
    private Map<Bytes, byte[]> seen = Map.of();

    Changelog(LabelRig trainers) {
      this.trainers = trainers;
    }

    void news(Random random, LabelLog.Changes changes) {
      Map<Bytes, byte[]> now = new TreeMap<>();
      trainers.read((partition, key, value) -> now.put(key, value));
      now.remove(LabelKeys.HEADER);
      List<Bytes> keys =
          new ArrayList<>(
              Stream.concat(now.keySet().stream(), seen.keySet().stream()).distinct().toList());
      keys.removeIf(key -> Arrays.equals(now.get(key), seen.get(key)));
      Collections.shuffle(keys, random);
      keys.forEach(
          key ->
              changes.accept(
                  LabelKeys.partition(key.get(), trainers.partitions()), key, now.get(key)));
      seen = now;
    }
  }
}
