package io.cobrastreams.topology;

import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Task;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Tells whether a label that is a word names a class, or is a slip among numbers and so a dead
 * letter. A file is judged whole, but a topic must be judged by what has come so far. Thread-safe.
 */
public final class LabelKinds {
  private final String label;
  private final Task task;
  private final Supplier<Optional<CobraModel>> serving;
  private final AtomicLong numbersOverWords = new AtomicLong();

  public LabelKinds(String label, Task task, Supplier<Optional<CobraModel>> serving) {
    this.label = Names.key(label);
    this.task = task;
    this.serving = serving;
  }

  /** Notes a label that is a number. */
  public void number() {
    numbersOverWords.incrementAndGet();
  }

  /** Notes a label that is a word, and tells whether it is to be taken as a class. */
  public boolean takesWord(String word) {
    if (task != Task.AUTO || LogicalValues.resemblesDecimal(word)) {
      return task == Task.CLASSIFICATION;
    }
    boolean wordsKeepUp = numbersOverWords.decrementAndGet() <= 0;
    return serving
        .get()
        .filter(model -> Names.key(model.label().name()).equals(label))
        .map(CobraModel::predictsClasses)
        .orElse(wordsKeepUp);
  }
}
