package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.Projection;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import smile.base.cart.Node;
import smile.base.cart.OrdinalNode;
import smile.base.cart.RegressionNode;
import smile.data.DataFrame;
import smile.data.formula.Formula;
import smile.data.vector.DoubleVector;
import smile.regression.RegressionTree;

/**
 * A data set as Smile's trees need it, and their way back to the data's own units.
 *
 * <p>Smile never splits values closer than 1e-7, so columns are scaled up, by powers of two, which
 * leaves every comparison as it was. Its sums of squares need labels near 0.
 */
final class SmileData {
  private static final int DEVIATION_EXPONENT = 20;

  /** Smile has no getter for a split's threshold. */
  private static final VarHandle THRESHOLD = thresholdField();

  final Moments label;
  private final Dataset data;
  private final double[] scales;

  SmileData(Dataset data) {
    this.data = data;
    label = Moments.of(data.labels());
    scales = new double[data.width()];
    Arrays.fill(scales, 1);
    Projection standard = data.standardizing();
    for (int axis = 0; axis < standard.size(); axis++) {
      int exponent = Math.getExponent(standard.scales()[axis]) + DEVIATION_EXPONENT;
      scales[standard.columns()[axis]] = Math.scalb(1.0, exponent);
    }
  }

  /** Returns a new formula each time, since Smile's are not thread-safe. */
  static Formula formula() {
    return Formula.lhs("y");
  }

  DataFrame frame() {
    return frame(data);
  }

  /** Returns any rows in this data set's scales. Columns get neutral names. */
  DataFrame frame(Dataset rows) {
    DoubleVector[] columns = new DoubleVector[rows.width() + 1];
    for (int c = 0; c < rows.width(); c++) {
      double scale = scales[c];
      columns[c] = DoubleVector.of("x" + c, Arrays.stream(rows.column(c)).map(x -> x * scale));
    }
    columns[rows.width()] = DoubleVector.of("y", label.standardize(rows.labels()));
    return DataFrame.of(columns);
  }

  /** Returns the machine that predicts {@code intercept + weight * sum} of these trees. */
  TreeMachine export(double intercept, double weight, RegressionTree... trees) {
    Trees.Builder flat = new Trees.Builder();
    for (RegressionTree tree : trees) {
      write(tree.root(), weight * label.deviation(), flat);
    }
    return new TreeMachine(label.mean() + intercept * label.deviation(), flat.build());
  }

  private void write(Node node, double weight, Trees.Builder flat) {
    if (node instanceof OrdinalNode split) {
      flat.split(split.feature(), (double) THRESHOLD.get(split) / scales[split.feature()]);
      write(split.trueChild(), weight, flat);
      write(split.falseChild(), weight, flat);
    } else {
      flat.leaf(((RegressionNode) node).output() * weight);
    }
  }

  private static VarHandle thresholdField() {
    try {
      return MethodHandles.privateLookupIn(OrdinalNode.class, MethodHandles.lookup())
          .findVarHandle(OrdinalNode.class, "value", double.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This version of Smile keeps thresholds elsewhere.", e);
    }
  }
}
