package io.cobrastreams.consensus.classes;

import java.util.Arrays;

/**
 * Finds a pool's weights and offsets by Newton's method. The loss is convex, and a prior keeps the
 * best finite where a machine is never wrong.
 */
final class ClassBlendFit {
  private static final int MAX_STEPS = 40;
  private static final int MAX_HALVINGS = 30;
  private static final int SWEEPS = 500;

  /** A step that gains less than this, in the log loss of all rows together, is the last. */
  private static final double SETTLED = 1e-3;

  private final double[][] evidence;
  private final double[] labels;
  private final int machines;
  private final int classes;

  // Parameters are the weights and then the offsets.
  private final double[] start;
  private final double[] pulls;

  ClassBlendFit(
      double[][] evidence, double[] labels, ClassBlend prior, double pull, double pullOnOffsets) {
    this.evidence = evidence;
    this.labels = labels;
    machines = prior.weights().length;
    classes = prior.offsets().length;
    start = Arrays.copyOf(prior.weights(), machines + classes);
    System.arraycopy(prior.offsets(), 0, start, machines, classes);
    pulls = new double[start.length];
    Arrays.setAll(pulls, p -> p < machines ? pull : pullOnOffsets);
  }

  /** The loss at some parameters, with its first and second derivatives. */
  private record Expansion(double[] at, double loss, double[] gradient, double[][] hessian) {}

  ClassBlend best() {
    Expansion here = expand(start);
    for (int step = 0; step < MAX_STEPS; step++) {
      double[] target = leastOf(here);
      Expansion next = expand(target);
      for (int halved = 0; !(next.loss <= here.loss + SETTLED) && halved < MAX_HALVINGS; halved++) {
        for (int p = 0; p < target.length; p++) {
          target[p] = (target[p] + here.at[p]) / 2;
        }
        next = expand(target);
      }
      if (!(next.loss < here.loss - SETTLED)) {
        break;
      }
      here = next;
    }
    return pool(here.at);
  }

  private ClassBlend pool(double[] parameters) {
    return new ClassBlend(
        Arrays.copyOf(parameters, machines),
        Arrays.copyOfRange(parameters, machines, parameters.length));
  }

  /** Minimizes the quadratic one parameter at a time, which makes it easy to keep weights at 0. */
  private double[] leastOf(Expansion quadratic) {
    double[] at = quadratic.at.clone();
    double[] slope = quadratic.gradient.clone();
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int p = 0; p < at.length; p++) {
        double move = -slope[p] / Math.max(pulls[p], quadratic.hessian[p][p]);
        move = p < machines ? Math.max(move, -at[p]) : move;
        at[p] += move;
        for (int q = 0; q < at.length; q++) {
          slope[q] += move * quadratic.hessian[p][q];
        }
      }
    }
    return at;
  }

  private Expansion expand(double[] at) {
    ClassBlend pool = pool(at);
    double loss = 0;
    double[] gradient = new double[at.length];
    double[][] hessian = new double[at.length][at.length];
    for (int row = 0; row < labels.length; row++) {
      double[] probabilities = pool.ofEvidence(evidence[row]);
      int truth = (int) labels[row];
      loss -= StrictMath.log(Math.max(probabilities[truth], Double.MIN_NORMAL));
      addRow(evidence[row], probabilities, truth, gradient, hessian);
    }
    for (int p = 0; p < at.length; p++) {
      loss += pulls[p] * (at[p] - start[p]) * (at[p] - start[p]) / 2;
      gradient[p] += pulls[p] * (at[p] - start[p]);
      hessian[p][p] += pulls[p];
      for (int q = 0; q < p; q++) {
        hessian[q][p] = hessian[p][q];
      }
    }
    return new Expansion(at.clone(), loss, gradient, hessian);
  }

  /** The hessian, here its lower triangle, is the covariance of the evidence over the classes. */
  private void addRow(
      double[] row, double[] probabilities, int truth, double[] gradient, double[][] hessian) {
    double[] mean = new double[machines];
    for (int c = 0; c < classes; c++) {
      for (int m = 0; m < machines; m++) {
        mean[m] += probabilities[c] * row[c * machines + m];
      }
    }
    for (int m = 0; m < machines; m++) {
      gradient[m] += mean[m] - row[truth * machines + m];
    }
    for (int c = 0; c < classes; c++) {
      double probability = probabilities[c];
      double[] ofOffset = hessian[machines + c];
      gradient[machines + c] += probability - (c == truth ? 1 : 0);
      for (int m = 0; m < machines; m++) {
        double weighed = probability * (row[c * machines + m] - mean[m]);
        ofOffset[m] += weighed;
        for (int other = 0; other <= m; other++) {
          hessian[m][other] += weighed * (row[c * machines + other] - mean[other]);
        }
      }
      ofOffset[machines + c] += probability;
      for (int other = 0; other <= c; other++) {
        ofOffset[machines + other] -= probability * probabilities[other];
      }
    }
  }
}
