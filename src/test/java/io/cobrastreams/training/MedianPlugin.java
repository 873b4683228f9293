package io.cobrastreams.training;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.MachinePlugin;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Predicts the median label, whatever the features. */
public final class MedianPlugin implements MachinePlugin {
  @Override
  public String name() {
    return "median";
  }

  @Override
  public byte[] fit(double[][] x, double[] y, long seed) {
    double median = Arrays.stream(y).sorted().toArray()[y.length / 2];
    return ByteBuffer.allocate(Double.BYTES).putDouble(median).array();
  }

  @Override
  public Machine load(byte[] state) {
    double median = ByteBuffer.wrap(state).getDouble();
    return features -> median;
  }
}
