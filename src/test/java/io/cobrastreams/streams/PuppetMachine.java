package io.cobrastreams.streams;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.MachinePlugin;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CancellationException;

/** Predicts the mean label, and is as slow, as large or as broken as a test asks. */
public final class PuppetMachine implements MachinePlugin {
  /** A system property: a fit does not end while the file that it names exists. */
  static final String HOLD = "puppet.hold";

  /** A system property: how many bytes that cannot be compressed the machine stores. */
  static final String BALLAST = "puppet.ballast";

  /** A first feature at which the machine throws an exception. */
  static final double EXCEPTION = 666;

  /** A first feature at which the machine throws an error. */
  static final double ERROR = 999;

  @Override
  public String name() {
    return "puppet";
  }

  @Override
  public byte[] fit(double[][] x, double[] y, long seed) {
    String hold = System.getProperty(HOLD);
    while (hold != null && Files.exists(Path.of(hold))) {
      try {
        Thread.sleep(20);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException();
      }
    }
    byte[] state = new byte[Double.BYTES + Integer.getInteger(BALLAST, 0)];
    new Random(seed).nextBytes(state);
    return ByteBuffer.wrap(state).putDouble(Arrays.stream(y).average().orElseThrow()).array();
  }

  @Override
  public Machine load(byte[] state) {
    double mean = ByteBuffer.wrap(state).getDouble();
    return features -> {
      if (features[0] == EXCEPTION) {
        throw new IllegalStateException("the puppet stumbles");
      }
      if (features[0] == ERROR) {
        throw new NoClassDefFoundError("the puppet falls");
      }
      return mean;
    };
  }
}
