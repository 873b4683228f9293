package io.cobrastreams.streams;

import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.training.Task;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How labels are joined.
 *
 * @param label the column that a true value is called, in label records and in training rows
 * @param window how far apart a record and its label may lie, in either direction
 * @param train whether joined rows go to the training topic
 * @param task whether a true value that is a word is a class
 * @param timeline the time column and the label's delay; null leaves them to the serving model
 * @param followsDelay whether the window grows to suit the serving model's delay
 */
public record FeedbackSettings(
    String label,
    Duration window,
    boolean train,
    Task task,
    @Nullable TimeSpec timeline,
    boolean followsDelay) {
  private static final Duration USUAL_WINDOW = Duration.ofDays(1);
  private static final Duration LONGEST_WINDOW = Duration.ofDays(3650);

  /** Leaves it to the serving model whether true values are numbers or classes. */
  public FeedbackSettings(String label, Duration window, boolean train) {
    this(label, window, train, Task.AUTO);
  }

  /** Fixes the window, and leaves the time column to the serving model. */
  public FeedbackSettings(String label, Duration window, boolean train, Task task) {
    this(label, window, train, task, null, false);
  }

  /** Throws {@link IllegalArgumentException} for a window out of range. */
  public FeedbackSettings {
    if (window.toSeconds() < 1 || window.compareTo(LONGEST_WINDOW) > 0) {
      throw new IllegalArgumentException("feedback-window must be from 1s to 3650d.");
    }
  }

  /** Takes the label, the task and the time column from a trainer's settings. */
  public static FeedbackSettings of(TrainingSettings training, boolean train) {
    Duration window = windowFor(training.timeline().map(TimeSpec::delay).orElse(Duration.ZERO));
    return new FeedbackSettings(
        training.label(), window, train, training.task(), training.timeline().orElse(null), true);
  }

  /** Returns the window that suits a label's delay: twice that, and at least a day. */
  public static Duration windowFor(Duration delay) {
    if (delay.compareTo(USUAL_WINDOW.dividedBy(2)) <= 0) {
      return USUAL_WINDOW;
    }
    return delay.compareTo(LONGEST_WINDOW.dividedBy(2)) < 0 ? delay.plus(delay) : LONGEST_WINDOW;
  }

  /** Returns these settings with a fixed window. The join warns if the delay is longer. */
  public FeedbackSettings withWindow(Duration fixed) {
    return new FeedbackSettings(label, fixed, train, task, timeline, false);
  }
}
