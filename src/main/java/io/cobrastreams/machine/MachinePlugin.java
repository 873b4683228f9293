package io.cobrastreams.machine;

/**
 * A user's own kind of machine, found through {@link java.util.ServiceLoader}.
 *
 * <p>Fitting gives bytes and not an object, so that the machine that scores is always the one that
 * was stored. Both methods may be called from several threads at once.
 */
public interface MachinePlugin {
  /** Returns the name that {@code --machines} and stored models know this machine by. */
  String name();

  /**
   * Fits a machine and returns all that {@link #load} needs. Equal arguments must give equal bytes.
   *
   * @param x a vector for each row: features by name, gaps imputed, categories one-hot
   * @param y the rows' labels
   */
  byte[] fit(double[][] x, double[] y, long seed);

  /** Restores a machine from what {@link #fit} returned, in this or any earlier version. */
  Machine load(byte[] state);
}
