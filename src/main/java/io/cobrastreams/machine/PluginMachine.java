package io.cobrastreams.machine;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import java.util.Arrays;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;

/**
 * A machine from a user's plug-in, with the bytes that it was loaded from.
 *
 * @param width how many of a vector's numbers the plug-in was fitted on
 */
public record PluginMachine(String plugin, byte[] state, int width, Machine loaded)
    implements Machine {

  /** Returns the plug-ins on the class path. */
  public static List<MachinePlugin> installed() {
    try {
      return ServiceLoader.load(MachinePlugin.class).stream()
          .map(ServiceLoader.Provider::get)
          .toList();
    } catch (ServiceConfigurationError e) {
      throw new CobraException("A machine plug-in cannot be loaded: " + e.getMessage(), e);
    }
  }

  /** Restores a stored machine through the plug-in of that name. */
  public static PluginMachine load(String plugin, byte[] state, int width) {
    for (MachinePlugin candidate : installed()) {
      if (candidate.name().equals(plugin)) {
        return new PluginMachine(plugin, state, width, candidate.load(state.clone()));
      }
    }
    throw new CobraException(
        "The model needs the machine plug-in "
            + Cells.quote(plugin)
            + ". Put its jar on the class path.");
  }

  @Override
  public double predict(double[] features) {
    return loaded.predict(Arrays.copyOf(features, width));
  }
}
