package io.cobrastreams.training;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.MachinePlugin;
import java.util.Arrays;

/** Cannot fit a negative label, and cannot score a first feature that is far from 0. */
public final class BrittlePlugin implements MachinePlugin {
  @Override
  public String name() {
    return "brittle";
  }

  @Override
  public byte[] fit(double[][] x, double[] y, long seed) {
    if (Arrays.stream(y).anyMatch(label -> label < 0)) {
      throw new IllegalStateException("a label is negative");
    }
    return new byte[0];
  }

  @Override
  public Machine load(byte[] state) {
    return features -> {
      if (features[0] > 5) {
        throw new IllegalStateException("too large");
      }
      return features[0] < -5 ? Double.NaN : features[0];
    };
  }
}
