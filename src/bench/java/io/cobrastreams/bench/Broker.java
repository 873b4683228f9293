package io.cobrastreams.bench;

import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** Kafka in a process of its own, and the contestants that can be started on it. */
final class Broker implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final Workbench bench;
  private final Path folder;
  private final int port;
  private final Child process;
  private int lanes;

  Broker(Workbench bench) throws Exception {
    this.bench = bench;
    folder = Files.createDirectories(bench.file("broker"));
    port = freePort();
    process = bench.cobra("-Xmx1g", "broker", "--kafka-port", port, "--data-dir", folder);
    process.await("the broker", this::listens);
  }

  /** Starts {@code cobra run --role scoring} on one stream thread, its metrics and all. */
  Lane scorer(Workload workload, Format format, String guarantee, String javaOptions)
      throws Exception {
    Cluster cluster = newCluster();
    Lane.publish(cluster, workload.load());
    Records records = new Records(workload.rows(), lanes);
    Child scorer =
        run(
            cluster,
            "scoring",
            javaOptions,
            "--guarantee=" + guarantee,
            "--schema-dir=" + records.schemaFolder(folder),
            "--prediction-format=" + format.name().toLowerCase(Locale.ROOT));
    return new Lane(cluster, scorer, records, format).ready();
  }

  /** Starts a scorer of a model, exactly once, for JSON records. */
  Lane scorer(CobraModel model, Supplier<byte[]> records, String javaOptions) throws Exception {
    Cluster cluster = newCluster();
    Lane.publish(cluster, model);
    return new Lane(cluster, run(cluster, "scoring", javaOptions), records).ready();
  }

  /** Starts {@code cobra run} in one role. */
  Child run(Cluster cluster, String role, String javaOptions, String... more) throws Exception {
    return instance(cluster, role, 1, javaOptions, more).process();
  }

  /** Starts one of a role's instances. Each number has a disk of its own. */
  Instance instance(Cluster cluster, String role, int number, String javaOptions, String... more)
      throws Exception {
    Path disk = folder.resolve(cluster.name() + "-" + role + "-" + number);
    int httpPort = freePort();
    Stream<String> usual =
        Stream.of(
            "run",
            "--role=" + role,
            "--bootstrap-servers=" + cluster.bootstrapServers(),
            "--name=" + cluster.name(),
            "--data-dir=" + disk,
            "--http-port=" + httpPort);
    Object[] arguments = Stream.concat(usual, Stream.of(more)).toArray();
    return new Instance(() -> bench.cobra(javaOptions, arguments), httpPort, disk);
  }

  /** Starts a baseline's main class under the Java settings of one of our processes. */
  Child baseline(Class<?> main, Cluster cluster, Child ours, String... more) throws IOException {
    Stream<Object> usual =
        Stream.of(cluster.bootstrapServers(), cluster.name(), folder.resolve(cluster.name()));
    return bench.java(ours.tuning(), main, Stream.concat(usual, Stream.of(more)).toArray());
  }

  /** Starts a baseline that answers each record of its features topic. */
  Lane baseline(Class<?> main, Supplier<byte[]> records, Child ours, String... more)
      throws Exception {
    Cluster cluster = newCluster();
    return new Lane(cluster, baseline(main, cluster, ours, more), records).ready();
  }

  /** Starts a topology that only copies records, under a scorer's Streams and Java settings. */
  Lane passThrough(Workload workload, Format format, String guarantee, Child scorer)
      throws Exception {
    Records records = new Records(workload.rows(), lanes);
    return baseline(PassThrough.class, () -> records.next(format), scorer, guarantee);
  }

  Lane python(Workload workload) throws Exception {
    Cluster cluster = newCluster();
    Child consumer =
        bench.python(
            "score.py",
            workload.rows(),
            cluster.bootstrapServers(),
            cluster.topics().features(),
            cluster.topics().predictions());
    return new Lane(cluster, consumer, new Records(workload.rows(), lanes), Format.JSON).ready();
  }

  Cluster newCluster() throws Exception {
    Cluster cluster = new Cluster("127.0.0.1:" + port, "lane" + ++lanes);
    TopicSetup.create(cluster, cluster.topics().features(), cluster.topics().predictions());
    return cluster;
  }

  private boolean listens() {
    try (Socket socket = new Socket(LOOPBACK, port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, LOOPBACK)) {
      return socket.getLocalPort();
    }
  }

  @Override
  public void close() throws IOException {
    process.close();
    FileUtils.deleteDirectory(folder.toFile());
  }
}
