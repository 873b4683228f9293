package io.cobrastreams.streams;

import io.cobrastreams.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.file.PathUtils;

/** One real broker, with Kafka's default limits, for all the tests of a JVM. */
public final class TestBroker {
  private static final AtomicInteger PIPELINES = new AtomicInteger();
  private static final EmbeddedBroker BROKER = start();

  private TestBroker() {}

  /** Returns a pipeline that no other test uses. */
  public static Cluster cluster() {
    return cluster(Map.of());
  }

  /** Returns a pipeline that no other test uses, with settings for its clients. */
  public static Cluster cluster(Map<String, String> properties) {
    String name = "test" + PIPELINES.incrementAndGet();
    return new Cluster(BROKER.bootstrapServers(), name, Topics.named(name), properties);
  }

  private static EmbeddedBroker start() {
    try {
      Path folder = Files.createTempDirectory("cobra-test-broker");
      EmbeddedBroker broker = EmbeddedBroker.start(folder, 0);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(broker, folder)));
      return broker;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void remove(EmbeddedBroker broker, Path folder) {
    try {
      broker.close();
      PathUtils.deleteDirectory(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
