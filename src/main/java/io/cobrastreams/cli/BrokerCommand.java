package io.cobrastreams.cli;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    name = "broker",
    description = {
      "Run a single-node Kafka.",
      "",
      "It is a real Apache Kafka that listens on this machine only, for trying out several",
      "instances. It runs until it is stopped, and finds its topics again at the next start."
    })
final class BrokerCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Option(
      names = "--kafka-port",
      paramLabel = "PORT",
      description = "Port of the embedded broker; 0 takes a free one. Default: 9092.")
  private int port = 9092;

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where the embedded broker and local state are kept. Default: cobra-data.")
  private Path dataDir = Path.of("cobra-data");

  BrokerCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Starts the embedded broker in its place under a data folder. */
  static EmbeddedBroker start(Path dataDir, int port) {
    if (port < 0 || port > 65_535) {
      throw new UsageException("--kafka-port must be from 0 to 65535, but is " + port + ".");
    }
    try {
      return EmbeddedBroker.start(dataDir.resolve("kafka"), port);
    } catch (FileSystemException e) {
      throw new CobraException(
          "%s cannot be written to. Pass a --data-dir that is a folder of yours."
              .formatted(e.getFile()),
          e);
    } catch (IOException e) {
      throw new CobraException(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public Integer call() throws IOException {
    CompletableFuture<Void> stop = terminal.stopRequested();
    try (EmbeddedBroker broker = start(dataDir, port)) {
      terminal
          .err()
          .printf(
              "Kafka is listening on %s, with its data in %s. Ctrl-C stops it.%n",
              broker.bootstrapServers(), dataDir);
      stop.join();
    }
    return ExitCode.OK;
  }
}
