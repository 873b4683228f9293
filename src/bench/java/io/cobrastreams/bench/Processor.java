package io.cobrastreams.bench;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** The vector instructions that Java uses here, which -XX:UseAVX can lower. */
final class Processor {
  private static final String ARCHITECTURE = System.getProperty("os.arch");

  private Processor() {}

  static boolean hasAvx2() {
    return avxLevel() >= 2;
  }

  static boolean hasAvx512() {
    return avxLevel() >= 3;
  }

  static String describe() {
    return ARCHITECTURE + (hasAvx512() ? " with AVX-512" : hasAvx2() ? " with AVX2" : "");
  }

  private static int avxLevel() {
    if (!ARCHITECTURE.matches("amd64|x86_64")) {
      return 0;
    }
    var jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    return Integer.parseInt(jvm.getVMOption("UseAVX").getValue());
  }
}
