package io.cobrastreams.streams;

import io.cobrastreams.model.CobraModel;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps what a pipeline tells its listener. */
final class Heard implements PipelineListener {
  final List<Integer> fits = new CopyOnWriteArrayList<>();
  final List<String> failures = new CopyOnWriteArrayList<>();
  final List<String> refusals = new CopyOnWriteArrayList<>();
  final List<String> skips = new CopyOnWriteArrayList<>();
  final List<String> swaps = new CopyOnWriteArrayList<>();

  @Override
  public void fitStarted(int rows) {
    fits.add(rows);
  }

  @Override
  public void fitFailed(String message) {
    failures.add(message);
  }

  @Override
  public void refused(long version, String message) {
    refusals.add(message);
  }

  @Override
  public void skipped(String topic) {
    skips.add(topic);
  }

  @Override
  public void swapped(CobraModel model) {
    swaps.add(model.version());
  }
}
