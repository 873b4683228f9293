package io.cobrastreams.topology.training;

import io.cobrastreams.avro.TrainerClaim;
import io.cobrastreams.avro.TrainerPause;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.ConsumerGroup;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/** All trainers of a pipeline, in whatever process: their group, and their notes in the catalog. */
public final class Trainers {
  /** The role, which names the application, its group and its internal topics. */
  public static final String ROLE = "training";

  /** The name of the one-partition topic that brings changes, or tallies of them, to the fit. */
  public static final String FUNNEL = "rows";

  private static final String CLAIM_KEY = ModelCatalog.NOTE_PREFIX + "claim";
  private static final String PAUSE_KEY = ModelCatalog.NOTE_PREFIX + "pause";
  private static final StoredFormat<TrainerClaim> CLAIM = new StoredFormat<>(TrainerClaim::new);
  private static final StoredFormat<TrainerPause> PAUSE = new StoredFormat<>(TrainerPause::new);
  private static final Duration TO_LEAVE = Duration.ofSeconds(40);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(2);

  private final ConsumerGroup group;
  private final ModelTopic models;

  Trainers(Cluster cluster, Admin admin, Guarantee guarantee) {
    group = ConsumerGroup.of(cluster, admin, ROLE);
    models = new ModelTopic(cluster, guarantee);
  }

  /** Returns the topic whose reader is the one trainer that fits. */
  static String funnelTopic(Cluster cluster) {
    return Application.id(cluster, ROLE) + "-" + FUNNEL + "-repartition";
  }

  static Optional<TrainerClaim> claimIn(ModelCatalog catalog) {
    return catalog
        .note(CLAIM_KEY)
        .map(bytes -> CLAIM.read(bytes, "The trainers' claim in the models topic"));
  }

  public static boolean haveEverRun(ModelCatalog catalog) {
    return catalog.note(CLAIM_KEY).isPresent();
  }

  /** Tells whether a claim was made with a time column, which is its reading's second line. */
  static boolean isTimed(TrainerClaim claim) {
    return claim
        .getReading()
        .lines()
        .skip(1)
        .findFirst()
        .filter(line -> !line.isEmpty())
        .isPresent();
  }

  static boolean arePaused(ModelCatalog catalog) {
    return catalog
        .note(PAUSE_KEY)
        .map(bytes -> PAUSE.read(bytes, "The trainers' pause in the models topic"))
        .filter(pause -> pause.getUntil() > System.currentTimeMillis())
        .isPresent();
  }

  ConsumerGroup group() {
    return group;
  }

  ModelCatalog catalog() {
    return models.catalog();
  }

  void claim(TrainerClaim claim) {
    note(CLAIM_KEY, CLAIM.write(claim));
  }

  /** Does what needs the group to be empty. Running trainers leave it, and come back afterwards. */
  void whilePaused(Runnable work) {
    note(
        PAUSE_KEY, PAUSE.write(new TrainerPause(Instant.now().plus(LONGEST_PAUSE).toEpochMilli())));
    try {
      if (!group.emptiesWithin(TO_LEAVE)) {
        throw new CobraException(
            "A trainer in the group %s did not pause within %d s; one of an earlier release cannot. Stop it, and try again."
                .formatted(group.id(), TO_LEAVE.toSeconds()));
      }
      work.run();
    } finally {
      note(PAUSE_KEY, null);
    }
  }

  private void note(String key, byte @Nullable [] value) {
    models.edit(edit -> edit.note(key, value));
  }
}
