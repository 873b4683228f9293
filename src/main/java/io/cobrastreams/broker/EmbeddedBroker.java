package io.cobrastreams.broker;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;

/** Apache Kafka as broker and KRaft controller in one, listening on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final String CONTROLLER = "CONTROLLER";
  private static final int NODE = 1;

  private final KafkaRaftServer server;
  private final FileChannel lock;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, FileChannel lock, int port) {
    this.server = server;
    this.lock = lock;
    this.port = port;
  }

  /**
   * Starts a broker on a new folder, or on one that an earlier broker left.
   *
   * @param port where clients connect; 0 takes any free port
   * @throws IOException with a sentence for the user, if the port or the folder cannot be had
   */
  public static EmbeddedBroker start(Path folder, int port) throws IOException {
    return start(folder, port, Map.of());
  }

  /** Starts a broker with some of Kafka's settings replaced. The listener is named CLIENT. */
  public static EmbeddedBroker start(Path folder, int port, Map<String, String> overrides)
      throws IOException {
    FileChannel lock = lock(folder);
    try {
      int clientPort;
      int controllerPort;
      try (ServerSocket client = bind(port);
          ServerSocket controller = bind(0)) {
        clientPort = client.getLocalPort();
        controllerPort = controller.getLocalPort();
      }
      Path logs = folder.resolve("logs").toAbsolutePath();
      Properties settings = settings(logs, clientPort, controllerPort);
      settings.putAll(overrides);
      return new EmbeddedBroker(launch(logs, settings), lock, clientPort);
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  /** Returns the address to give to clients. */
  public String bootstrapServers() {
    return HOST + ":" + port;
  }

  /** Returns the port that clients connect to. */
  public int port() {
    return port;
  }

  /** Stops the broker and leaves its data in the folder. */
  @Override
  public synchronized void close() throws IOException {
    if (lock.isOpen()) {
      try (lock) {
        server.shutdown();
        server.awaitShutdown();
      }
    }
  }

  // Kafka has a lock of its own, but takes it only after its controller has begun to write.
  private static FileChannel lock(Path folder) throws IOException {
    if (folder.toAbsolutePath().toString().contains(",")) {
      throw new IOException(
          "Kafka cannot keep data under a path with a comma, as " + folder + " has. Use another.");
    }
    Files.createDirectories(folder);
    FileChannel channel =
        FileChannel.open(
            folder.resolve("broker.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (!tryLock(channel)) {
      channel.close();
      throw new IOException(
          "Another broker is using "
              + folder
              + ". Connect to it with --bootstrap-servers, or pass another --data-dir.");
    }
    return channel;
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return false;
    }
  }

  private static ServerSocket bind(int port) throws IOException {
    ServerSocket socket = new ServerSocket();
    try {
      socket.bind(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port));
      return socket;
    } catch (BindException | IllegalArgumentException e) {
      socket.close();
      throw new IOException(
          ("Kafka cannot listen on port %d (%s). Pass another --kafka-port, or --bootstrap-servers"
                  + " to use a broker that is already running.")
              .formatted(port, e.getMessage()),
          e);
    }
  }

  private static KafkaRaftServer launch(Path logs, Properties settings) throws IOException {
    if (!Files.exists(logs.resolve("meta.properties"))) {
      format(logs);
    }
    KafkaRaftServer server =
        new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
    try {
      server.startup();
      return server;
    } catch (RuntimeException e) {
      server.shutdown();
      throw new IOException("Kafka could not start in " + logs + ": " + e.getMessage(), e);
    }
  }

  private static void format(Path logs) throws IOException {
    try {
      new Formatter()
          .setPrintStream(
              new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
          .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
          .setNodeId(NODE)
          .setClusterId(Uuid.randomUuid().toString())
          .addDirectory(logs.toString())
          .setMetadataLogDirectory(logs.toString())
          .setControllerListenerName(CONTROLLER)
          .run();
    } catch (Exception e) {
      throw new IOException("Kafka could not prepare " + logs + ": " + e.getMessage(), e);
    }
  }

  private static Properties settings(Path logs, int clientPort, int controllerPort) {
    String client = "CLIENT://" + HOST + ":" + clientPort;
    String controller = HOST + ":" + controllerPort;
    Properties settings = new Properties();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", Integer.toString(NODE));
    settings.put("log.dirs", logs.toString());
    settings.put("listeners", client + "," + CONTROLLER + "://" + controller);
    settings.put("advertised.listeners", client);
    settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("inter.broker.listener.name", "CLIENT");
    settings.put("controller.listener.names", CONTROLLER);
    settings.put("controller.quorum.voters", NODE + "@" + controller);

    // One node can hold one replica, and few partitions start sooner.
    settings.put("offsets.topic.replication.factor", "1");
    settings.put("offsets.topic.num.partitions", "1");
    settings.put("transaction.state.log.replication.factor", "1");
    settings.put("transaction.state.log.min.isr", "1");
    settings.put("transaction.state.log.num.partitions", "1");
    settings.put("share.coordinator.state.topic.replication.factor", "1");
    settings.put("share.coordinator.state.topic.min.isr", "1");
    settings.put("share.coordinator.state.topic.num.partitions", "1");
    settings.put("num.partitions", "4");
    settings.put("group.initial.rebalance.delay.ms", "0");

    // On a busy machine one transaction can take over 100 ms to end, and the broker would then
    // refuse the next one's first records, with an error in the log for each.
    settings.put("add.partitions.to.txn.retry.backoff.max.ms", "2000");

    // The heap is shared with the application, and the cleaner alone would take 128 MB of it.
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
    return settings;
  }
}
