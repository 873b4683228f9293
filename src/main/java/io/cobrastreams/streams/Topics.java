package io.cobrastreams.streams;

import io.cobrastreams.feature.Cells;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The names of a pipeline's topics: legal in Kafka, and all different, except that one topic may
 * hold both training rows and features.
 */
public record Topics(
    String training,
    String features,
    String labels,
    String predictions,
    String deadLetters,
    String models) {
  /**
   * Marks a training record that feedback wrote: JSON, whatever input format is forced. Its value
   * tells the feature record from others of its key, so that a corrected label replaces the row.
   */
  public static final String FEEDBACK_HEADER = "cobra.feedback";

  /** Marks a training record that holds the bare row of a change event. */
  public static final String UPSERT_HEADER = "cobra.upsert";

  private static final Pattern LEGAL = Pattern.compile("(?!\\.{1,2}$)[A-Za-z0-9._-]{1,249}");

  /** Throws {@link IllegalArgumentException} for a name that is illegal or used twice. */
  public Topics {
    Set<String> seen = new HashSet<>();
    List<String> inputs =
        training.equals(features) ? List.of(training) : List.of(training, features);
    for (String topic :
        Stream.concat(inputs.stream(), Stream.of(labels, predictions, deadLetters, models))
            .toList()) {
      requireLegal("A topic's name", topic);
      if (!seen.add(topic)) {
        throw new IllegalArgumentException(
            "Each topic needs a name of its own, but two are named " + topic + ".");
      }
    }
  }

  /** Returns the default names: NAME.training, NAME.features and so on. */
  public static Topics named(String name) {
    requireLegal("name", name);
    return new Topics(
        name + ".training",
        name + ".features",
        name + ".labels",
        name + ".predictions",
        name + ".dead-letters",
        name + ".models");
  }

  /** Tells whether the training topic is also the features topic. */
  public boolean sharesInput() {
    return training.equals(features);
  }

  static void requireLegal(String what, String name) {
    if (!LEGAL.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "%s must be up to 249 letters, digits, '.', '_' and '-', but is %s."
              .formatted(what, Cells.quote(name)));
    }
  }
}
