package io.cobrastreams.bench;

import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import java.nio.file.Path;
import java.util.Locale;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;

/** The speed limit: a topology that only copies bytes, under the product's Streams settings. */
final class PassThrough {
  private PassThrough() {}

  /** Takes the servers, the pipeline's name, a folder for state and the guarantee. */
  public static void main(String[] args) {
    Cluster cluster = new Cluster(args[0], args[1]);
    StreamSettings settings =
        StreamSettings.builder()
            .guarantee(Guarantee.valueOf(args[3].toUpperCase(Locale.ROOT).replace('-', '_')))
            .stateDir(Path.of(args[2]))
            .build();
    var in = new ByteArrayDeserializer();
    var out = new ByteArraySerializer();
    Topology copy =
        new Topology()
            .addSource("features", in, in, cluster.topics().features())
            .addSink("predictions", cluster.topics().predictions(), out, out, "features");
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.add("copy", wiring -> copy);
      pipeline.start();
      pipeline.termination().join();
    }
  }
}
