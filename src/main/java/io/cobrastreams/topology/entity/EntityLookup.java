package io.cobrastreams.topology.entity;

import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.entity.EntityQuestion.Answer;
import io.cobrastreams.topology.entity.EntityQuestion.Kind;
import io.cobrastreams.topology.history.PartitionedFeatures;
import io.cobrastreams.topology.history.QuestionLine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.streams.KafkaStreams;

/**
 * Finds entities and tells how they are predicted, whichever trainer has them. Each method throws
 * {@link HistoryUnavailableException} if none answers. Thread-safe.
 */
public final class EntityLookup {
  private final Executor background;
  private final OwnPartitions own;
  private final EntityRanking ranking;
  private final EntityDesk desk;
  private final QuestionLine line;

  /**
   * Does nothing until it is asked.
   *
   * @param background runs work until it is interrupted
   * @param applications this instance's, by role
   */
  public EntityLookup(
      Cluster cluster,
      Executor background,
      Supplier<Optional<CobraModel>> serving,
      Supplier<Map<String, KafkaStreams>> applications) {
    this.background = background;
    own = new OwnPartitions(serving, applications);
    ranking = new EntityRanking(own);
    desk = new EntityDesk(cluster, own, ranking);
    line = new QuestionLine(cluster, background, "The entities' rows", "trainer");
  }

  /** Starts to answer for this instance's trainer. */
  public void startAnswering() {
    background.execute(desk::run);
    background.execute(ranking::run);
  }

  /**
   * Returns a few entities that have a text in their names, the shortest that start with it first.
   * Commas separate the cells of several columns.
   */
  public List<EntityName> search(String typed) {
    String text = folded(typed, model().timeline().orElseThrow());
    return askAll(Kind.SEARCH, text).stream()
        .flatMap(answer -> answer.found().stream())
        .sorted(
            Comparator.<EntityName, Boolean>comparing(name -> !name.key().startsWith(text))
                .thenComparingInt(name -> name.key().length())
                .thenComparing(EntityName::key))
        .limit(EntityDesk.NAMES_FOUND)
        .toList();
  }

  /** Returns the view of the entity that has a {@link EntityName#key}, unless it has no rows. */
  public Optional<EntityView> view(String key) {
    int partition = Objects.requireNonNull(PartitionedFeatures.of(model())).partitionOf(key);
    return Optional.ofNullable(ask(Kind.VIEW, key, IntStream.of(partition)).get(0).view());
  }

  /** Returns the list as it stands. Asking keeps the trainers at work on the next. */
  public WorstEntities worst() {
    model();
    return askAll(Kind.WORST, "").stream()
        .map(Answer::worst)
        .reduce(WorstEntities::and)
        .orElse(WorstEntities.NONE_YET);
  }

  private static String folded(String typed, TimeSpec timeline) {
    String[] columns = Objects.requireNonNull(timeline.entity()).split(",", -1);
    String[] cells = typed.split(",", columns.length);
    return timeline.key(EntityColumns.written(Arrays.stream(cells).map(String::strip).toList()));
  }

  private CobraModel model() {
    return own.model()
        .orElseThrow(
            () ->
                new HistoryUnavailableException(
                    "Entities can be looked up once a trainer keeps their rows by this model's --label, --time and --entity, and a model of this release serves."));
  }

  private List<Answer> askAll(Kind kind, String text) {
    return ask(kind, text, IntStream.range(0, own.count()));
  }

  private List<Answer> ask(Kind kind, String text, IntStream partitions) {
    List<Answer> answers = new ArrayList<>();
    List<QuestionLine.Asked> elsewhere = new ArrayList<>();
    partitions
        .mapToObj(partition -> new EntityQuestion(kind, partition, text, UUID.randomUUID()))
        .forEach(
            question ->
                desk.answer(question)
                    .ifPresentOrElse(answers::add, () -> elsewhere.add(question.asked())));
    if (!elsewhere.isEmpty()) {
      line.ask(elsewhere).forEach(answer -> answers.add(EntityQuestion.read(answer, Answer.class)));
    }
    return answers;
  }
}
