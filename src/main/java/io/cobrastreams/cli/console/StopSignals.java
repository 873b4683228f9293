package io.cobrastreams.cli.console;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Turns the first SIGTERM, Ctrl-C or hang-up into a request; a second ends the process at once.
 *
 * <p>A shutdown hook could only set the exit status by halting, which leaves RocksDB's unpacked
 * library behind. {@code sun.misc.Signal} is exported for this use, but naming it draws a compiler
 * warning that cannot be suppressed, hence the reflection.
 */
final class StopSignals {
  private static final int INTERRUPTED = 130;
  private static final CompletableFuture<Void> REQUESTED = install();

  private StopSignals() {}

  static CompletableFuture<Void> listen() {
    return REQUESTED;
  }

  private static CompletableFuture<Void> install() {
    CompletableFuture<Void> requested = new CompletableFuture<>();
    Consumer<Object> onSignal =
        signal -> {
          if (!requested.complete(null)) {
            System.exit(INTERRUPTED);
          }
        };
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle accept =
          MethodHandles.publicLookup()
              .findVirtual(
                  Consumer.class, "accept", MethodType.methodType(void.class, Object.class))
              .bindTo(onSignal);
      for (String name : List.of("TERM", "INT", "HUP")) {
        signal
            .getMethod("handle", signal, handler)
            .invoke(
                null,
                signal.getConstructor(String.class).newInstance(name),
                MethodHandleProxies.asInterfaceInstance(handler, accept));
      }
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(StopSignals.class)
          .warn("This Java keeps signals to itself, so a stop will not be orderly.", e);
    }
    return requested;
  }
}
