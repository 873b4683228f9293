package io.cobrastreams.topology.training;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.streams.StreamSettings;
import java.util.Optional;
import java.util.concurrent.Callable;

/**
 * Says when models are compared on new labels: a candidate on trial, a promoted model with the one
 * before it, and the challenger. The catalog tells who they are, and the stores have the labels, so
 * a restart loses only the counts. For the stream thread.
 */
final class Referee {
  /** A look reads the whole sample or history, so each waits for twice the labels of the last. */
  private static final int FIRST_LOOK = 100;

  private static final int LONGEST_TRIAL = 400;
  private static final int LONGEST_WATCH = 1600;

  /** The challenger's comparison has no end, so it gets at most this part of the worker's time. */
  private static final int PARTS_OF_TIME = 10;

  private static final long BETWEEN_COMPARISONS = 1000;

  private final StreamSettings settings;
  private final Publisher publisher;
  private final Fitter fitter;
  private final Judge judge;
  private final LabelFlow flow;
  private Count trial = new Count();
  private Count watch = new Count();
  private long watched;
  private long compared;
  private boolean labelsToCompare;
  private long nextComparison;
  private boolean forgotten;
  private Judge.Agenda inHand = Judge.Agenda.NOTHING;
  private long began;

  /** The labels that have come for one pair of models, and how many had at the last look. */
  private static final class Count {
    long labels;
    long looked;

    boolean isDue(int most) {
      return looked < most && labels >= Math.min(most, Math.max(FIRST_LOOK, 2 * looked));
    }
  }

  Referee(StreamSettings settings, Publisher publisher, Fitter fitter, long now) {
    this.settings = settings;
    this.publisher = publisher;
    this.fitter = fitter;
    judge = new Judge(publisher, settings.gateTolerance());
    flow = new LabelFlow(settings, now);
  }

  void rowsChanged(TrainingData.Effect effect, long now) {
    noteChampion();
    if (effect.forgotten()) {
      forgotten = true;
    } else if (effect.rowsChanged() > 0) {
      flow.labelsCame(now);
      trial.labels += effect.rowsChanged();
      watch.labels += effect.rowsChanged();
      labelsToCompare = true;
    }
  }

  void fitBegan() {
    trial = new Count();
  }

  /** Tells whether a fit that is published now should wait for labels. */
  boolean wantsTrial(long now) {
    return settings.gate()
        && publisher.incumbent().isPresent()
        && (flow.goesOn(now) || trial.labels >= FIRST_LOOK);
  }

  boolean holdsTrial() {
    return publisher.catalog().lineup().candidate() != 0;
  }

  /**
   * Returns the look that is due, for the worker to run. It gives the verdict that ends a trial.
   *
   * @param fit the stored one, whose validation decides a trial that gets too few labels
   */
  Optional<Callable<Optional<Verdict>>> nextLook(
      TrainingData rows, Optional<FitRecord> fit, long now) {
    ModelCatalog catalog = publisher.catalog();
    noteChampion();
    began = now;
    if (forgotten && (holdsTrial() || catalog.former().isPresent())) {
      inHand = Judge.Agenda.NOTHING;
      return Optional.of(judge::discardEvidence);
    }
    forgotten = false;
    boolean last = !flow.goesOn(now) || trial.labels >= LONGEST_TRIAL;
    boolean tries = holdsTrial() && (last || trial.isDue(LONGEST_TRIAL));
    long challenger = catalog.challenger().orElse(0);
    boolean compares = challenger != 0 && (challenger != compared || labelsToCompare);
    boolean watches =
        settings.gate() && catalog.former().isPresent() && watch.looked < LONGEST_WATCH;
    if (!tries
        && !(watches && watch.isDue(LONGEST_WATCH))
        && !(compares && now >= nextComparison)) {
      return Optional.empty();
    }
    Judge.Agenda agenda =
        new Judge.Agenda(
            tries, last, watches && (tries || watch.isDue(LONGEST_WATCH)), compares, fit);
    inHand = agenda;
    note(agenda, challenger);
    Callable<Judge.Findings> comparing =
        rows.onNewLabels(fitter, labels -> judge.compare(agenda, labels));
    boolean hasLabels = rows.size() > 0 && rows.isWhole();
    return Optional.of(() -> judge.rule(agenda, hasLabels ? comparing : () -> Judge.Findings.NONE));
  }

  /** Hears that the look has ended. What one that failed was to do is due again. */
  void looked(boolean failed, long now) {
    nextComparison = now + Math.max(BETWEEN_COMPARISONS, (PARTS_OF_TIME - 1) * (now - began));
    if (failed) {
      trial.looked = inHand.tries() ? 0 : trial.looked;
      watch.looked = inHand.watches() ? 0 : watch.looked;
    }
  }

  private void note(Judge.Agenda agenda, long challenger) {
    if (agenda.tries()) {
      trial.looked = trial.labels;
    }
    if (agenda.watches()) {
      watch.looked = watch.labels;
    }
    if (agenda.compares()) {
      compared = challenger;
      labelsToCompare = false;
    }
  }

  private void noteChampion() {
    long champion = publisher.catalog().lineup().champion();
    if (champion != watched) {
      watched = champion;
      watch = new Count();
    }
  }
}
