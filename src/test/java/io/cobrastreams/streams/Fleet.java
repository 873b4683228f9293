package io.cobrastreams.streams;

import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/** The processes of one test. Closing it kills those that are left. */
final class Fleet implements AutoCloseable {
  /** How often a fault is repeated. The faults profile raises it. */
  static final int ROUNDS = Integer.getInteger("cobra.fault.rounds", 1);

  private final Path folder;
  private final @Nullable Path launcher;
  private final List<CobraProcess> processes = new CopyOnWriteArrayList<>();

  Fleet(Path folder) {
    this(folder, null);
  }

  /** With a launcher, the processes are of that build and not of this one. */
  Fleet(Path folder, @Nullable Path launcher) {
    this.folder = folder;
    this.launcher = launcher;
  }

  /** Starts any command, in the folder of the instance with this name. */
  CobraProcess start(String instance, Map<String, String> variables, String... words) {
    Path home = folder.resolve(instance);
    CobraProcess process =
        launcher == null
            ? CobraProcess.start(home, variables, List.of(words))
            : CobraProcess.launch(launcher, home, variables, List.of(words));
    processes.add(process);
    return process;
  }

  CobraProcess run(String instance, Cluster cluster, String role, String... more) {
    Stream<String> usual =
        Stream.of(
            "run",
            "--role",
            role,
            "--bootstrap-servers",
            cluster.bootstrapServers(),
            "--name",
            cluster.name(),
            "--http-port",
            "0");
    return start(instance, Map.of(), Stream.concat(usual, Stream.of(more)).toArray(String[]::new));
  }

  /** Starts a broker, which finds the data of the one before it, and waits for it. */
  CobraProcess broker(int port) {
    return start("broker", Map.of(), "broker", "--kafka-port", Integer.toString(port))
        .awaitLog("Kafka is listening");
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  void wipe(String instance) throws IOException {
    PathUtils.deleteDirectory(folder.resolve(instance));
  }

  static int members(Cluster cluster, String role, int leastPartitions) {
    String group = Application.id(cluster, role);
    try (Admin admin = Preflight.connect(cluster)) {
      return (int)
          Futures.await(admin.describeConsumerGroups(List.of(group)).all())
              .get(group)
              .members()
              .stream()
              .filter(member -> member.assignment().topicPartitions().size() >= leastPartitions)
              .count();
    }
  }

  @Override
  public void close() {
    processes.forEach(CobraProcess::close);
  }
}
