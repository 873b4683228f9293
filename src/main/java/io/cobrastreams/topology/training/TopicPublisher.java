package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Decision;
import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelEdit;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.promotion.Served;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes the trainer's fits: each once, and none from an instance that has been replaced. */
final class TopicPublisher implements Publisher {
  private static final Logger LOG = LoggerFactory.getLogger(TopicPublisher.class);
  private static final Duration LONGEST_LOAD = Duration.ofSeconds(20);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(20);

  private final ModelTopic topic;
  private final Supplier<Optional<Served>> serving;
  private final Supplier<ModelCatalog> followed;
  private final BooleanSupplier ownsSample;
  private final int keepModels;

  TopicPublisher(
      ModelTopic topic,
      Supplier<Optional<Served>> serving,
      Supplier<ModelCatalog> followed,
      BooleanSupplier ownsSample,
      int keepModels) {
    this.topic = topic;
    this.serving = serving;
    this.followed = followed;
    this.ownsSample = ownsSample;
    this.keepModels = keepModels;
  }

  @Override
  public Optional<Served> incumbent() {
    return serving.get();
  }

  @Override
  public boolean publish(Candidate fit) {
    // Asked first so that a replaced trainer does not cut in on its successor, and again during
    // the turn: from then on a successor that publishes bars this one from committing.
    if (!ownsSample.getAsBoolean()) {
      return false;
    }
    Lineup seen = catalog().lineup();
    Publication outcome = topic.edit(edit -> write(edit, fit));
    outcome.published().ifPresent(model -> announce(model, fit.onTrial()));
    awaitLineup(outcome.lineup(), seen);
    if (outcome.toBeServed()) {
      outcome.published().ifPresent(model -> awaitServing(model.version()));
    }
    return outcome.settled();
  }

  @Override
  public ModelCatalog catalog() {
    return followed.get();
  }

  @Override
  public Served load(long version) {
    return catalog().served(version, topic.load(version));
  }

  @Override
  public boolean decide(Decision decision) {
    if (!ownsSample.getAsBoolean()) {
      return false;
    }
    OptionalLong before = catalog().current();
    Lineup seen = catalog().lineup();
    Optional<ModelCatalog> after =
        topic.edit(
            edit ->
                ownsSample.getAsBoolean() ? Optional.of(edit.decide(decision)) : Optional.empty());
    after.ifPresent(
        catalog -> {
          awaitLineup(catalog.lineup(), seen);
          if (!catalog.current().equals(before)) {
            catalog.current().ifPresent(this::awaitServing);
          }
        });
    return after.isPresent();
  }

  @Override
  public void report(Comparison comparison) {
    topic.report(comparison);
  }

  private Publication write(ModelEdit edit, Candidate fit) {
    if (edit.catalog().endsWithFitOf(fit.record().getSample())) {
      return new Publication(true, Optional.empty(), false, edit.catalog().lineup());
    }
    if (!ownsSample.getAsBoolean()) {
      return new Publication(false, Optional.empty(), false, edit.catalog().lineup());
    }
    // If the current model was refused, an older one is serving, and new instances will need it.
    OptionalLong current = edit.catalog().current();
    Optional<Long> standIn =
        serving.get().map(Served::version).filter(version -> version != current.orElse(0));
    PublishedModel published = edit.add(fit);
    edit.decide(Decision.admit(fit, current.orElse(0)));
    edit.catalog().thinnedOut(keepModels, published.publishedAt()).stream()
        .filter(version -> !standIn.equals(Optional.of(version)))
        .forEach(edit::remove);
    return new Publication(
        true,
        Optional.of(published),
        edit.catalog().current().orElse(0) == published.version(),
        edit.catalog().lineup());
  }

  /** An operator may have changed it again already, so any news will do. */
  private void awaitLineup(Lineup written, Lineup before) {
    awaitFollower(() -> catalog().lineup().equals(written) || !catalog().lineup().equals(before));
  }

  /** A quick next fit would else be judged against the model before, or against none. */
  private void awaitServing(long version) {
    awaitFollower(
        () -> {
          long served = serving.get().map(Served::version).orElse(0L);
          return served == version
              || (catalog().newest() >= version && served == catalog().current().orElse(-1));
        });
  }

  private static void awaitFollower(BooleanSupplier caughtUp) {
    Instant deadline = Instant.now().plus(LONGEST_LOAD);
    while (!caughtUp.getAsBoolean() && Instant.now().isBefore(deadline)) {
      try {
        Thread.sleep(BETWEEN_LOOKS.toMillis());
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
  }

  private void announce(PublishedModel model, boolean onTrial) {
    if (onTrial) {
      LOG.info("Model {} is on trial. {}", model.version(), model.verdict());
    } else if (model.promoted()) {
      LOG.info("Published model {}. {}", model.version(), model.verdict());
    } else {
      LOG.warn("Model {} is kept but not served. {}", model.version(), model.verdict());
    }
  }

  private record Publication(
      boolean settled, Optional<PublishedModel> published, boolean toBeServed, Lineup lineup) {}
}
