package io.cobrastreams.ecosystem;

import io.cobrastreams.cli.Launched;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;

/** Finds and starts the servers of other projects. All listen on loopback only. */
final class Components {
  private Components() {}

  static Path installed(String name) {
    Path path = Path.of("target", "components", name).toAbsolutePath();
    Prerequisites.require(Files.exists(path), name + ", which mvn -f .ci/components.xml fetches");
    return path;
  }

  static Launched java(Path folder, Object... words) throws IOException {
    Object[] jvm = {
      Path.of(System.getProperty("java.home"), "bin", "java"),
      "-Xmx512m",
      "-XX:+UseSerialGC",
      "-XX:TieredStopAtLevel=1"
    };
    return new Launched(folder, Map.of(), ArrayUtils.addAll(jvm, words));
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
