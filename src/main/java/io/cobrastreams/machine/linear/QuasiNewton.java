package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Learner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * L-BFGS for a convex loss. A step costs rows times columns, where one of Newton's would cost rows
 * times their square.
 */
final class QuasiNewton {
  private static final int MEMORY = 10;
  private static final int MAX_STEPS = 100;
  private static final int MAX_HALVINGS = 30;
  private static final double SUFFICIENT = 1e-4;
  private static final double SETTLED = 1e-5;

  /** A loss that is never negative. It also writes its gradient. */
  interface Differentiable {
    double at(double[] point, double[] gradient);
  }

  /** A step, and how the gradient changed over it. */
  private record Secant(double[] step, double[] change, double product) {}

  private QuasiNewton() {}

  static double[] minimize(Differentiable function, double[] start) {
    double[] point = start;
    double[] gradient = new double[start.length];
    double loss = function.at(point, gradient);
    List<Secant> secants = new ArrayList<>();
    for (int step = 0; step < MAX_STEPS; step++) {
      Learner.stopIfCancelled();
      double[] uphill = direction(gradient, secants);
      double slope = Algebra.dot(uphill, gradient);
      double[] nextGradient = new double[start.length];
      double[] next = point;
      double nextLoss = Double.NaN;
      double length = 2;
      for (int i = 0; i < MAX_HALVINGS && !(nextLoss <= loss - SUFFICIENT * length * slope); i++) {
        length /= 2;
        next = plus(point, -length, uphill);
        nextLoss = function.at(next, nextGradient);
      }
      if (!(nextLoss < loss)) {
        break;
      }
      remember(plus(next, -1, point), plus(nextGradient, -1, gradient), secants);
      if (step > 1 && loss - nextLoss < SETTLED * (1 + loss)) {
        return next;
      }
      point = next;
      gradient = nextGradient;
      loss = nextLoss;
    }
    return point;
  }

  private static void remember(double[] step, double[] change, List<Secant> secants) {
    double product = Algebra.dot(step, change);
    if (product > 0) {
      secants.add(new Secant(step, change, product));
    }
    if (secants.size() > MEMORY) {
      secants.remove(0);
    }
  }

  /** Multiplies the gradient by the inverse hessian that the secants imply. */
  private static double[] direction(double[] gradient, List<Secant> secants) {
    if (secants.isEmpty()) {
      double size = 1 + Math.sqrt(Algebra.dot(gradient, gradient));
      return Arrays.stream(gradient).map(slope -> slope / size).toArray();
    }
    double[] direction = gradient;
    double[] shares = new double[secants.size()];
    for (int i = shares.length - 1; i >= 0; i--) {
      Secant secant = secants.get(i);
      shares[i] = Algebra.dot(secant.step, direction) / secant.product;
      direction = plus(direction, -shares[i], secant.change);
    }
    Secant last = secants.get(shares.length - 1);
    double scale = last.product / Algebra.dot(last.change, last.change);
    direction = Arrays.stream(direction).map(part -> part * scale).toArray();
    for (int i = 0; i < shares.length; i++) {
      Secant secant = secants.get(i);
      double share = shares[i] - Algebra.dot(secant.change, direction) / secant.product;
      direction = plus(direction, share, secant.step);
    }
    return direction;
  }

  private static double[] plus(double[] vector, double factor, double[] other) {
    double[] sum = vector.clone();
    Algebra.addScaled(sum, 0, sum.length, factor, other);
    return sum;
  }
}
