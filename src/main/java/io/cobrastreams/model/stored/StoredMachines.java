package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredChange;
import io.cobrastreams.avro.StoredColumn;
import io.cobrastreams.avro.StoredKernel;
import io.cobrastreams.avro.StoredLinear;
import io.cobrastreams.avro.StoredNeighbors;
import io.cobrastreams.avro.StoredPlugin;
import io.cobrastreams.avro.StoredPoints;
import io.cobrastreams.avro.StoredProjection;
import io.cobrastreams.avro.StoredTrees;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.ChangeMachine;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.PluginMachine;
import io.cobrastreams.machine.Projection;
import io.cobrastreams.machine.kernel.Kernel;
import io.cobrastreams.machine.kernel.KernelMachine;
import io.cobrastreams.machine.kernel.NeighborMachine;
import io.cobrastreams.machine.kernel.Points;
import io.cobrastreams.machine.linear.LinearMachine;
import io.cobrastreams.machine.tree.TreeMachine;
import io.cobrastreams.machine.tree.Trees;
import java.nio.ByteBuffer;
import java.util.Objects;

/** Maps each flat form of a machine to its Avro record and back. */
public final class StoredMachines {
  private StoredMachines() {}

  public static Object store(Machine machine) {
    if (machine instanceof LinearMachine m) {
      return new StoredLinear(
          m.intercept(), store(m.terms()), Packed.of(m.lows()), Packed.of(m.highs()));
    }
    if (machine instanceof TreeMachine m) {
      Trees trees = m.trees();
      return new StoredTrees(m.intercept(), Packed.of(trees.columns()), Packed.of(trees.numbers()));
    }
    if (machine instanceof NeighborMachine m) {
      return new StoredNeighbors(store(m.points()), Packed.of(m.labels()), m.k());
    }
    if (machine instanceof KernelMachine m) {
      Kernel kernel = m.kernel();
      return new StoredKernel(
          m.intercept(),
          store(m.centers()),
          kernel.smooth(),
          kernel.rough(),
          Packed.of(m.weights()),
          m.inFloats());
    }
    if (machine instanceof ChangeMachine m) {
      return new StoredChange(
          store(m.base()), m.anchor(), Packed.of(m.levels()), store(m.change()));
    }
    if (machine instanceof ColumnMachine m) {
      return new StoredColumn(m.column());
    }
    PluginMachine m = (PluginMachine) machine;
    return new StoredPlugin(m.plugin(), ByteBuffer.wrap(m.state()));
  }

  private static StoredPoints store(Points points) {
    return new StoredPoints(store(points.projection()), Packed.of(points.axes()));
  }

  private static StoredProjection store(Projection p) {
    return new StoredProjection(
        Packed.of(p.columns()),
        Packed.of(p.centers()),
        Packed.of(p.bends()),
        Packed.of(p.scales()));
  }

  public static Machine restore(Object stored, FeatureSchema schema) {
    int width = schema.width();
    if (stored instanceof StoredLinear m) {
      return new LinearMachine(
          m.getIntercept(),
          projection(m.getTerms(), width),
          Packed.doubles(m.getLows()),
          Packed.doubles(m.getHighs()));
    }
    if (stored instanceof StoredTrees m) {
      int[] columns = Packed.columns(m.getColumns(), Trees.LEAF, width);
      return new TreeMachine(m.getIntercept(), new Trees(columns, Packed.doubles(m.getNumbers())));
    }
    if (stored instanceof StoredNeighbors m) {
      double[] labels = Packed.doubles(m.getLabels());
      return new NeighborMachine(points(m.getPoints(), labels.length, width), labels, m.getK());
    }
    if (stored instanceof StoredKernel m) {
      double[] weights = Packed.doubles(m.getWeights());
      Points centers = points(m.getCenters(), weights.length, width);
      Kernel kernel = new Kernel(m.getSmooth(), m.getRough());
      return new KernelMachine(m.getIntercept(), centers, kernel, weights, m.getInFloats());
    }
    if (stored instanceof StoredChange m) {
      return new ChangeMachine(
          restore(m.getBase(), schema),
          m.getAnchor() == ChangeMachine.NO_ANCHOR
              ? m.getAnchor()
              : Objects.checkIndex(m.getAnchor(), width),
          Packed.columns(m.getLevels(), 0, width),
          restore(m.getChange(), schema));
    }
    if (stored instanceof StoredColumn m) {
      return new ColumnMachine(Objects.checkIndex(m.getColumn(), width));
    }
    StoredPlugin m = (StoredPlugin) stored;
    byte[] state = new byte[m.getState().remaining()];
    m.getState().get(state);
    return PluginMachine.load(m.getPlugin(), state, schema.learnedWidth());
  }

  private static Points points(StoredPoints points, int count, int width) {
    return new Points(
        projection(points.getProjection(), width), Packed.doubles(points.getAxes()), count);
  }

  private static Projection projection(StoredProjection p, int width) {
    return new Projection(
        Packed.columns(p.getColumns(), 0, width),
        Packed.doubles(p.getCenters()),
        Packed.doubles(p.getBends()),
        Packed.doubles(p.getScales()));
  }
}
