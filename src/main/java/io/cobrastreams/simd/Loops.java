package io.cobrastreams.simd;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.reflect.Method;
import java.util.Arrays;

/**
 * Has a vector loop compiled by itself. Inlined into a caller, it shares the JIT's inlining budget;
 * where that runs out, each vector becomes an object, and the loop is up to 90 times slower. Which
 * way it goes differs from one start to the next.
 */
public final class Loops {
  private Loops() {}

  /**
   * Returns a handle on the caller's static method. Keep it in an instance field: the JIT inlines
   * through a constant handle, but through no other.
   */
  public static MethodHandle apart(Lookup caller, String name) {
    Method loop =
        Arrays.stream(caller.lookupClass().getDeclaredMethods())
            .filter(method -> method.getName().equals(name))
            .findAny()
            .orElseThrow();
    try {
      return caller.unreflect(loop);
    } catch (IllegalAccessException e) {
      throw new LinkageError(name + " is out of reach", e);
    }
  }

  /** Passes on what a loop threw. Only the handle's signature makes that look checked. */
  public static RuntimeException rethrow(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    throw (RuntimeException) thrown;
  }
}
