package io.cobrastreams.model;

import io.cobrastreams.consensus.classes.Probabilities;
import io.cobrastreams.feature.Classes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Which class a record is likely to have. Immutable. */
public final class Classification {
  /** A loss is taken of no less than this, which is what a class that the model lacks costs. */
  private static final double LEAST_PROBABILITY = 1e-9;

  private final String label;
  private final Classes classes;
  private final double[] probabilities;
  private final double threshold;
  private final int likeliest;
  private final int predicted;

  /**
   * Takes one probability for each class, without copying them.
   *
   * @param threshold the least probability of a candidate, other than the likeliest class
   */
  public Classification(String label, Classes classes, double[] probabilities, double threshold) {
    this(label, classes, probabilities, threshold, Probabilities.likeliest(probabilities));
  }

  private Classification(
      String label, Classes classes, double[] probabilities, double threshold, int predicted) {
    if (probabilities.length != classes.size()) {
      throw new IllegalArgumentException("the classes and their probabilities differ in number");
    }
    this.label = label;
    this.classes = classes;
    this.probabilities = probabilities;
    this.threshold = threshold;
    this.predicted = predicted;
    likeliest = Probabilities.likeliest(probabilities);
  }

  /** Returns the same probabilities with another prediction, if that is one of the classes. */
  public Classification predicting(String name) {
    int place = classes.placeOf(name);
    return place < 0 || place == predicted
        ? this
        : new Classification(label, classes, probabilities, threshold, place);
  }

  /** Returns the name of the column that is predicted. */
  public String label() {
    return label;
  }

  /** Returns the likeliest class, or the one that a threshold chose. */
  public String predicted() {
    return classes().get(predicted);
  }

  /** Returns all classes, as the training rows spelled them. */
  public List<String> classes() {
    return classes.names();
  }

  /** Returns every class's probability, in the order of {@link #classes}. They add up to 1. */
  public Map<String, Double> probabilities() {
    Map<String, Double> byName = new LinkedHashMap<>();
    classes().forEach(name -> byName.put(name, probabilities[byName.size()]));
    return Collections.unmodifiableMap(byName);
  }

  /** Returns a class's probability, by its place in {@link #classes}. */
  public double probability(int place) {
    return probabilities[place];
  }

  /** Returns a class's probability, whatever its case; 0 for one that the model does not know. */
  public double probability(String name) {
    int place = classes.placeOf(name);
    return place < 0 ? 0 : probabilities[place];
  }

  /** Returns the conformal set, likeliest first. It is never empty. */
  public List<String> candidates() {
    List<Integer> places = new ArrayList<>(2);
    for (int place = 0; place < probabilities.length; place++) {
      if (isCandidate(place)) {
        places.add(place);
      }
    }
    if (places.size() == 1) {
      return List.of(predicted());
    }
    places.sort(Comparator.comparingDouble(place -> -probabilities[place]));
    return places.stream().map(classes()::get).toList();
  }

  /** Tells whether the predicted class is this one. */
  public boolean predicts(String truth) {
    return classes.placeOf(truth) == predicted;
  }

  /** Tells whether a class is among the candidates. */
  public boolean covers(String truth) {
    int place = classes.placeOf(truth);
    return place >= 0 && isCandidate(place);
  }

  /** Returns the log loss if this class turns out to be the true one. It is always finite. */
  public double logLoss(String truth) {
    return logLoss(probability(truth));
  }

  /** Returns the log loss of giving the true class this probability. */
  public static double logLoss(double probability) {
    return 0 - StrictMath.log(Math.max(LEAST_PROBABILITY, probability));
  }

  /** Returns the log loss that these probabilities expect of themselves. */
  public double entropy() {
    return Arrays.stream(probabilities).map(p -> p * logLoss(p)).sum();
  }

  /** Returns other probabilities of the same classes, with no candidate but the likeliest. */
  public Classification with(double[] others) {
    return new Classification(label, classes, others, Double.POSITIVE_INFINITY);
  }

  private boolean isCandidate(int place) {
    return place == predicted || place == likeliest || probabilities[place] >= threshold;
  }

  @Override
  public String toString() {
    return predicted() + " (" + probabilities[predicted] + ") of " + candidates();
  }
}
