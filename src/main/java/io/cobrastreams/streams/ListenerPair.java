package io.cobrastreams.streams;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.time.Duration;

/** Two listeners as one. */
record ListenerPair(PipelineListener first, PipelineListener second) implements PipelineListener {
  @Override
  public void scored(Row row, Prediction prediction, CobraModel model, long nanos, long timestamp) {
    first.scored(row, prediction, model, nanos, timestamp);
    second.scored(row, prediction, model, nanos, timestamp);
  }

  @Override
  public void forecastRenewed(Duration waited) {
    first.forecastRenewed(waited);
    second.forecastRenewed(waited);
  }

  @Override
  public void forecastFailed() {
    first.forecastFailed();
    second.forecastFailed();
  }

  @Override
  public void sampled(int rows) {
    first.sampled(rows);
    second.sampled(rows);
  }

  @Override
  public void deadLetter(DeadLetter letter) {
    first.deadLetter(letter);
    second.deadLetter(letter);
  }

  @Override
  public void skipped(String topic) {
    first.skipped(topic);
    second.skipped(topic);
  }

  @Override
  public void fitStarted(int rows) {
    first.fitStarted(rows);
    second.fitStarted(rows);
  }

  @Override
  public void fitProgress(String step, int done, int total) {
    first.fitProgress(step, done, total);
    second.fitProgress(step, done, total);
  }

  @Override
  public void fitFinished(CobraModel model, Duration time) {
    first.fitFinished(model, time);
    second.fitFinished(model, time);
  }

  @Override
  public void fitFailed(String message) {
    first.fitFailed(message);
    second.fitFailed(message);
  }

  @Override
  public void fitDropped() {
    first.fitDropped();
    second.fitDropped();
  }

  @Override
  public void swapped(CobraModel model) {
    first.swapped(model);
    second.swapped(model);
  }

  @Override
  public void refused(long version, String message) {
    first.refused(version, message);
    second.refused(version, message);
  }
}
