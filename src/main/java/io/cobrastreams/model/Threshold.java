package io.cobrastreams.model;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import java.util.Comparator;
import java.util.stream.Collectors;

/** The probability from which a class is the prediction, and below which it is not. */
public record Threshold(String name, double probability) {
  public Threshold {
    if (name.isBlank() || !(probability > 0 && probability <= 1)) {
      throw new IllegalArgumentException(
          "threshold must be a class and a probability over 0 and up to 1, such as fraud=0.05, but is %s."
              .formatted(Cells.quote(name + "=" + Cells.spell(probability))));
    }
  }

  /**
   * Fails unless a label has this class.
   *
   * @throws CobraException that names the classes that it has
   */
  public void requireIn(Label label) {
    Classes classes = label.classes();
    if (classes == null) {
      throw new CobraException(
          "A threshold is for classes, and %s is predicted as a number. If it is a class, fit with --task classification."
              .formatted(Cells.quote(label.name())));
    }
    if (classes.placeOf(name) < 0) {
      throw new CobraException(
          "The threshold is for %s, but the classes of %s are %s."
              .formatted(
                  Cells.quote(name),
                  Cells.quote(label.name()),
                  classes.names().stream().map(Cells::quote).collect(Collectors.joining(", "))));
    }
  }

  /** Returns the same probabilities, with this class or else the likeliest of the others. */
  public Classification decide(Classification said) {
    if (said.probability(name) >= probability) {
      return said.predicting(name);
    }
    return said.classes().stream()
        .filter(other -> !Classes.key(other).equals(Classes.key(name)))
        .max(Comparator.<String>comparingDouble(said::probability))
        .map(said::predicting)
        .orElse(said);
  }
}
