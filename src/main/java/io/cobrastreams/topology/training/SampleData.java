package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.promotion.NewLabels;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.TrainingRow;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;

/** Without a time column: the newest rows, which all lie in this task. */
record SampleData(SampleStore sample, int maxRows) implements TrainingData {
  @Override
  public Effect apply(SampleChange change, long now) {
    int before = sample.size();
    long rowsBefore = sample.fingerprint();
    sample.apply(change, now);
    boolean operator =
        change instanceof SampleChange.Forget || change instanceof SampleChange.Clear;
    return new Effect(
        sample.fingerprint() == rowsBefore ? 0 : Math.max(1, before - sample.size()),
        operator && sample.size() < before);
  }

  @Override
  public void tidy(long now) {
    sample.tidy(now);
  }

  @Override
  public boolean isOversized() {
    return sample.size() > maxRows;
  }

  @Override
  public long size() {
    return sample.size();
  }

  @Override
  public long fingerprint() {
    return sample.fingerprint();
  }

  @Override
  public Callable<Candidate> fit(Fitter fitter, String fingerprint) {
    Supplier<List<TrainingRow>> snapshot = sample.snapshot();
    return () -> fitter.ofSample(snapshot.get(), fingerprint);
  }

  @Override
  public <T> Callable<T> onNewLabels(Fitter fitter, Function<NewLabels, T> work) {
    Supplier<List<TrainingRow>> snapshot = sample.snapshot();
    return () -> work.apply(fitter.labelsOf(snapshot.get()));
  }
}
