package io.cobrastreams.streams;

import io.cobrastreams.training.Task;
import java.time.Duration;

/**
 * How labels are joined.
 *
 * @param label the column that a true value is called, in label records and in training rows
 * @param window how far apart a record and its label may lie, in either direction
 * @param train whether joined rows go to the training topic
 * @param task whether a true value that is a word is a class
 */
public record FeedbackSettings(String label, Duration window, boolean train, Task task) {
  private static final Duration LONGEST_WINDOW = Duration.ofDays(3650);

  /** Leaves it to the serving model whether true values are numbers or classes. */
  public FeedbackSettings(String label, Duration window, boolean train) {
    this(label, window, train, Task.AUTO);
  }

  /** Throws {@link IllegalArgumentException} for a window out of range. */
  public FeedbackSettings {
    if (window.toSeconds() < 1 || window.compareTo(LONGEST_WINDOW) > 0) {
      throw new IllegalArgumentException("feedback-window must be from 1s to 3650d.");
    }
  }
}
