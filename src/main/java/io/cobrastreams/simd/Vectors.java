package io.cobrastreams.simd;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import java.util.Optional;

/** Chooses between a loop on the Vector API and its scalar twin, which gives the same bits. */
public final class Vectors {
  private static final Optional<String> OBSTACLE = obstacle();

  private Vectors() {}

  /** Says why scoring does without the Vector API, if it does. */
  public static Optional<String> fallbackReason() {
    return OBSTACLE.map(
        reason ->
            "The Vector API is off, which is slower but gives equal results: " + reason + ".");
  }

  /** Returns the vector twin if it can run. It is named, not linked, since it is compiled apart. */
  public static <T> T twinOr(T scalar, Class<T> type, String twin) {
    if (OBSTACLE.isPresent()) {
      return scalar;
    }
    try {
      var constructor = Class.forName(type.getPackageName() + "." + twin).getDeclaredConstructor();
      constructor.setAccessible(true);
      return type.cast(constructor.newInstance());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("The build lacks " + twin, e);
    }
  }

  private static Optional<String> obstacle() {
    try {
      Class<?> doubles = Class.forName("jdk.incubator.vector.DoubleVector");
      if (!hasOptimizingCompiler()) {
        return Optional.of(
            "it is slow without the optimizing compiler; drop -XX:TieredStopAtLevel");
      }
      int lanes = lanes(doubles);
      return lanes >= 2 && lanes == lanes(Class.forName("jdk.incubator.vector.LongVector"))
          ? Optional.empty()
          : Optional.of("this processor has no suitable vector registers");
    } catch (ClassNotFoundException e) {
      return Optional.of("start Java with --add-modules jdk.incubator.vector to turn it on");
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
      return Optional.of(String.valueOf(e.getCause() == null ? e : e.getCause()));
    }
  }

  private static int lanes(Class<?> vector) throws ReflectiveOperationException {
    Field species = vector.getField("SPECIES_PREFERRED");
    return (int) species.getType().getMethod("length").invoke(species.get(null));
  }

  private static boolean hasOptimizingCompiler() {
    HotSpotDiagnosticMXBean jvm =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    return jvm != null && jvm.getVMOption("TieredStopAtLevel").getValue().equals("4");
  }
}
