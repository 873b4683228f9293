package io.cobrastreams.topology;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Names;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Gate;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.Topics;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/**
 * A second model that is tried beside the one that serves.
 *
 * @param share of the keys that it answers, or 0 if it scores every record in the shadow
 * @param shadowRules those of the shadow's topic
 */
public record Challenger(Served served, double share, TopicRules shadowRules) {
  /** Returns the topic of the shadow's predictions. */
  public static String shadowTopic(Topics topics) {
    return topics.predictions() + ".shadow";
  }

  /** Says why one model cannot be tried beside another, if it cannot. */
  public static Optional<String> obstacle(CobraModel challenger, CobraModel champion) {

    if (!Gate.areComparable(challenger, champion)) {
      return Optional.of(
          "Model %s predicts %s, and the serving model %s %s, so they cannot be compared."
              .formatted(
                  challenger.version(), target(challenger), champion.version(), target(champion)));
    }
    // The trainers keep labels by one entity, so under another the challenger would get no new
    // ones.
    if (Stream.of(challenger, champion)
            .flatMap(model -> model.timeline().stream())
            .map(TimeSpec::entity)
            .filter(Objects::nonNull)
            .map(Names::key)
            .distinct()
            .count()
        > 1) {
      return Optional.of(
          "Model %s has another --entity than the serving model %s, so they cannot score side by side."
              .formatted(challenger.version(), champion.version()));
    }
    return Optional.empty();
  }

  public CobraModel model() {
    return served.model();
  }

  public boolean isShadow() {
    return share == 0;
  }

  /** Tells whether a canary answers a key. One that it has, it keeps when its share grows. */
  public boolean takes(byte[] key) {
    // Kafka's partitioner uses the same hash, and each version should meet other keys.
    long mixed = (Utils.murmur2(key) + (served.version() << 32)) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xBF58476D1CE4E5B9L;
    return (mixed >>> 11) * 0x1p-53 < share;
  }

  private static String target(CobraModel model) {
    return (model.predictsClasses() ? "the class " : "the number ")
        + Cells.quote(model.schema().label());
  }
}
