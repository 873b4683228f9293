package io.cobrastreams.topology.training;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.catalog.Decision;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.promotion.Gate;
import io.cobrastreams.promotion.NewLabels;
import io.cobrastreams.promotion.Scorecard;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.promotion.Verdict;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compares published models on new labels, and acts on what it finds. Never on a stream thread. */
final class Judge {
  private static final Logger LOG = LoggerFactory.getLogger(Judge.class);

  private final Publisher publisher;
  private final double tolerance;
  private final Scorecard scorecard = new Scorecard();
  private @Nullable Served challenger;

  /**
   * What one look is for.
   *
   * @param last whether the trial ends with it
   * @param fit the trainer's latest
   */
  record Agenda(
      boolean tries, boolean last, boolean watches, boolean compares, Optional<FitRecord> fit) {
    static final Agenda NOTHING = new Agenda(false, false, false, false, Optional.empty());
  }

  /** The verdict on the candidate, why the champion must go, and how the challenger does. */
  record Findings(
      long champion,
      Optional<Verdict> verdict,
      Optional<String> rollback,
      Optional<Comparison> comparison) {
    static final Findings NONE =
        new Findings(0, Optional.empty(), Optional.empty(), Optional.empty());
  }

  Judge(Publisher publisher, double tolerance) {
    this.publisher = publisher;
    this.tolerance = tolerance;
  }

  Findings compare(Agenda agenda, NewLabels labels) {
    ModelCatalog catalog = publisher.catalog();
    Served champion = publisher.incumbent().orElse(null);
    if (champion == null) {
      return Findings.NONE;
    }
    long candidate = catalog.lineup().candidate();
    OptionalLong former =
        champion.version() == catalog.lineup().champion() ? catalog.former() : OptionalLong.empty();
    if (catalog.challenger().isEmpty()) {
      challenger = null;
    }
    return new Findings(
        champion.version(),
        agenda.tries && candidate != 0 && candidate != champion.version()
            ? attempt(
                candidate,
                loading(fit -> Gate.judge(fit, champion, labels, tolerance, agenda.last)))
            : Optional.empty(),
        agenda.watches && former.isPresent()
            ? attempt(
                former.getAsLong(),
                loading(before -> Gate.rollback(champion, before, labels, tolerance)))
            : Optional.empty(),
        agenda.compares && catalog.challenger().isPresent()
            ? attempt(
                catalog.challenger().getAsLong(),
                version -> scorecard.count(challenger(version), champion, labels))
            : Optional.empty());
  }

  /** Acts on a comparison, and returns the verdict if that ends a trial. */
  Optional<Verdict> rule(Agenda agenda, Callable<Findings> comparing) throws Exception {
    Findings findings = findings(comparing);
    findings.comparison.ifPresent(publisher::report);
    if (findings.rollback.isPresent()) {
      String reason = findings.rollback.get();
      decide(Decision.rollBack(findings.champion, reason));
      if (publisher.catalog().lineup().rolledBack() == findings.champion) {
        LOG.warn("Model {} no longer serves. {}", findings.champion, reason);
      }
      return Optional.empty(); // The candidate was compared with the wrong model.
    }
    if (!agenda.tries) {
      return Optional.empty();
    }
    return findings
        .verdict
        .or(() -> agenda.last ? Optional.of(byValidation(agenda.fit)) : Optional.empty())
        .map(this::conclude);
  }

  /** After rows were taken back, the candidate has learned them, and a replay brings old ones. */
  Optional<Verdict> discardEvidence() {
    decide(Decision.endWatch());
    return publisher.catalog().lineup().candidate() == 0
        ? Optional.empty()
        : Optional.of(conclude(new Verdict(false, "Rows were forgotten during its trial.")));
  }

  /** A trial must come to an end even if the labels can never be read. */
  private static Findings findings(Callable<Findings> comparing) throws Exception {
    try {
      return comparing.call();
    } catch (CobraException | OutOfMemoryError e) {
      LOG.warn("The models cannot be compared on new labels. {}", KafkaFaults.explain(e));
      return Findings.NONE;
    }
  }

  private static <T> Optional<T> attempt(long version, LongFunction<Optional<T>> comparison) {
    try {
      return comparison.apply(version);
    } catch (KafkaException | CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      LOG.warn(
          "Model {} cannot be compared with the serving one. {}", version, KafkaFaults.explain(e));
      return Optional.empty();
    }
  }

  private <T> LongFunction<T> loading(Function<Served, T> use) {
    return version -> {
      Served model = publisher.load(version);
      try {
        return use.apply(model);
      } finally {
        model.release();
      }
    };
  }

  private Served challenger(long version) {
    if (challenger == null || challenger.version() != version) {
      challenger = publisher.load(version);
    }
    return challenger;
  }

  private Verdict byValidation(Optional<FitRecord> stored) {
    return stored
        .filter(fit -> publisher.catalog().endsWithFitOf(fit.getSample()))
        .map(fit -> new Verdict(fit.getPromoted(), fit.getVerdict()))
        .orElse(new Verdict(false, "Too few labels came during its trial."));
  }

  private Verdict conclude(Verdict verdict) {
    long version = publisher.catalog().lineup().candidate();
    if (version != 0) {
      decide(Decision.conclude(version, verdict));
      if (verdict.promoted()) {
        LOG.info("Promoted model {}. {}", version, verdict.reason());
      } else {
        LOG.warn("Model {} is kept but not served. {}", version, verdict.reason());
      }
    }
    return verdict;
  }

  private void decide(Decision decision) {
    if (!publisher.decide(decision)) {
      throw new CobraException("This instance is not the one that fits at the moment.");
    }
  }
}
