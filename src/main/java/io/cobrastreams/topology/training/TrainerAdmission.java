package io.cobrastreams.topology.training;

import io.cobrastreams.avro.TrainerClaim;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.ConsumerGroup;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a trainer settles before it reads a record. Trainers with two labels would share the rows
 * and overwrite each other's models, so the catalog says which one is learned. It also says where
 * in the training topic the present settings began, in case they turn out to be a mistake.
 */
final class TrainerAdmission {
  private static final Logger LOG = LoggerFactory.getLogger(TrainerAdmission.class);
  private static final Duration TO_JOIN = Duration.ofSeconds(3);
  private static final Duration TO_NOTICE_A_KILL = Duration.ofSeconds(3);

  private final Trainers trainers;
  private final StreamSettings settings;
  private final String topic;
  private final String label;
  private final String reading;
  private final boolean timed;

  TrainerAdmission(Trainers trainers, StreamSettings settings, TrainingSettings training) {
    this.trainers = trainers;
    this.settings = settings;
    topic = trainers.group().cluster().topics().training();
    label = training.label();
    timed = training.timeline().isPresent();
    reading =
        String.join(
            "\n",
            Names.key(label),
            training
                .timeline()
                .map(timeline -> timeline.time() + " " + timeline.format())
                .orElse(""),
            settings.formats().reading());
  }

  /** Claims the pipeline for this trainer's settings, or throws {@link CobraException}. */
  void enter() {
    ModelCatalog catalog = trainers.catalog();
    Optional<TrainerClaim> earlier = Trainers.claimIn(catalog);
    if (earlier.filter(this::isOurs).isPresent()) {
      return;
    }
    Optional<String> otherLabel = labelIn(catalog).filter(this::isOther);
    boolean takesOver = otherLabel.isPresent() && isAnotherRunning(earlier);
    if (takesOver && !settings.replaceLabel()) {
      if (Trainers.claimIn(trainers.catalog()).filter(this::isOurs).isPresent()) {
        return; // One like this trainer was started at the same time.
      }
      throw new CobraException(
          ("A trainer of %s is running with the label %s, and this one has %s. Give it another --name;"
                  + " or, to replace the live predictions, stop the other trainer or pass --replace-label.")
              .formatted(
                  trainers.group().cluster().name(),
                  Cells.quote(otherLabel.get()),
                  Cells.quote(label)));
    }
    otherLabel.ifPresent(
        other ->
            LOG.warn(
                "The label was {} and is now {}. The next model replaces the live predictions.",
                Cells.quote(other),
                Cells.quote(label)));
    Optional<TrainerClaim> mistake = earlier.filter(claim -> gaveNoModel(claim, catalog));
    if (!timed && earlier.filter(Trainers::isTimed).isPresent()) {
      LOG.warn(
          "Without --time the rows of the history are out of reach, so {} is read again from its start.",
          topic);
      trainers.whilePaused(() -> trainers.group().rewind(topic, List.of()));
      mistake = Optional.empty();
    }
    enter(catalog, mistake, takesOver);
  }

  private void enter(ModelCatalog catalog, Optional<TrainerClaim> mistake, boolean takesOver) {
    if (takesOver || mistake.isPresent()) {
      trainers.whilePaused(() -> claim(catalog, mistake));
    } else {
      claim(catalog, mistake);
    }
  }

  /** Returns the label that has taken this trainer's place, if one has. */
  Optional<String> successor(ModelCatalog catalog) {
    return Trainers.claimIn(catalog).map(TrainerClaim::getLabel).filter(this::isOther);
  }

  private void claim(ModelCatalog catalog, Optional<TrainerClaim> mistake) {
    if (mistake.isPresent()
        && !mistake.get().getOffsets().equals(trainers.group().offsets(topic))) {
      LOG.info(
          "The earlier settings gave no model, so the records of {} that they took are read again.",
          topic);
      trainers.group().rewind(topic, mistake.get().getOffsets());
    }
    long newest = catalog.models().stream().mapToLong(PublishedModel::version).max().orElse(0);
    trainers.claim(
        new TrainerClaim(
            label, reading, System.currentTimeMillis(), newest, trainers.group().offsets(topic)));
  }

  private boolean isAnotherRunning(Optional<TrainerClaim> claim) {
    long age = System.currentTimeMillis() - claim.map(TrainerClaim::getSince).orElse(0L);
    ConsumerGroup group = trainers.group();
    return group.fillsWithin(TO_JOIN.minusMillis(Math.max(0, age)))
        && (settings.replaceLabel()
            || !group.emptiesWithin(
                Application.sessionTimeout(group.cluster()).plus(TO_NOTICE_A_KILL)));
  }

  /** Trainers of the first release leave no claim, but their models name the label. */
  private static Optional<String> labelIn(ModelCatalog catalog) {
    return Trainers.claimIn(catalog)
        .map(TrainerClaim::getLabel)
        .or(() -> fitted(catalog).reduce((older, newer) -> newer).map(PublishedModel::label));
  }

  private static boolean gaveNoModel(TrainerClaim claim, ModelCatalog catalog) {
    return fitted(catalog)
        .noneMatch(
            model ->
                model.version() > claim.getAfterVersion()
                    && Names.key(model.label()).equals(Names.key(claim.getLabel())));
  }

  private static Stream<PublishedModel> fitted(ModelCatalog catalog) {
    return catalog.models().stream()
        .filter(model -> model.origin() == PublishedModel.Origin.TRAINER);
  }

  private boolean isOurs(TrainerClaim claim) {
    return claim.getReading().equals(reading);
  }

  private boolean isOther(String someLabel) {
    return !Names.key(someLabel).equals(Names.key(label));
  }
}
