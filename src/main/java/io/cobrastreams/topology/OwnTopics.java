package io.cobrastreams.topology;

import org.apache.kafka.streams.processor.TopicNameExtractor;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Lets a step write to a repartition topic that lies behind it, which the DSL cannot say. The
 * topic's name begins with the application's, and only a running processor knows that.
 */
public final class OwnTopics {
  private volatile String application = "";

  /** Returns a step that learns the name, and gives records {@link Timestamps#present}. */
  public Processor<byte[], byte[], byte[], byte[]> stamping() {
    return new ContextualProcessor<>() {
      @Override
      public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        application = context.applicationId();
      }

      @Override
      public void process(Record<byte[], byte[]> record) {
        context().forward(Timestamps.present(record, context()));
      }
    };
  }

  /** Names a repartition topic, for a sink in a task that has such a step. */
  public TopicNameExtractor<byte[], byte[]> repartition(String name) {
    return (key, value, context) -> application + "-" + name + "-repartition";
  }
}
