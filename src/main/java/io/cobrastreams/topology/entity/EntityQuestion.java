package io.cobrastreams.topology.entity;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.cobrastreams.topology.history.QuestionLine;
import io.cobrastreams.topology.labels.LabelKeys;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of one partition of the labels. It and its answer are JSON, which scorers, who read
 * the same topic, take for a question of another format.
 *
 * @param text what is searched for, or the entity to view
 */
record EntityQuestion(Kind kind, int partition, String text, UUID id) {
  private static final byte[] KEY = LabelKeys.named('v', "", 0).array();
  private static final JsonMapper JSON =
      JsonMapper.builder().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES).build();

  enum Kind {
    SEARCH,
    VIEW,
    WORST
  }

  /** Has the one part that its question's kind asks for. */
  record Answer(List<EntityName> found, @Nullable EntityView view, WorstEntities worst) {}

  static boolean isOne(byte[] key) {
    return Arrays.equals(key, KEY);
  }

  QuestionLine.Asked asked() {
    return new QuestionLine.Asked(partition, KEY, Bytes.wrap(write(this)));
  }

  static byte[] write(Object message) {
    try {
      return JSON.writeValueAsBytes(message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static <T> T read(byte[] message, Class<T> type) {
    try {
      return JSON.readValue(message, type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
