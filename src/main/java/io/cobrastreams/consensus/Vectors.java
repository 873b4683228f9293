package io.cobrastreams.consensus;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** Chooses, once, between the vector scan and its scalar twin. */
public final class Vectors {
  private static final Choice CHOICE = choose();

  static final Scan SCAN = CHOICE.scan;

  private record Choice(Scan scan, Optional<String> fallbackReason) {}

  private Vectors() {}

  /** Says why neighbors are found without the Vector API, if they are. */
  public static Optional<String> fallbackReason() {
    return CHOICE.fallbackReason;
  }

  private static Choice choose() {
    try {
      Class.forName("jdk.incubator.vector.DoubleVector");
    } catch (ClassNotFoundException | LinkageError e) {
      return scalar("start Java with --add-modules jdk.incubator.vector to turn it on");
    }
    try {
      if (!hasOptimizingCompiler()) {
        return scalar("it is slow without the optimizing compiler; drop -XX:TieredStopAtLevel");
      }
      Class<? extends Scan> vector =
          Class.forName("io.cobrastreams.consensus.VectorScan").asSubclass(Scan.class);
      return new Choice(vector.getDeclaredConstructor().newInstance(), Optional.empty());
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
      return scalar(String.valueOf(e.getCause() == null ? e : e.getCause()));
    }
  }

  private static boolean hasOptimizingCompiler() {
    HotSpotDiagnosticMXBean jvm =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    return jvm != null && jvm.getVMOption("TieredStopAtLevel").getValue().equals("4");
  }

  private static Choice scalar(String reason) {
    return new Choice(
        new ScalarScan(),
        Optional.of(
            "The Vector API is off, which is slower but gives equal results: " + reason + "."));
  }
}
