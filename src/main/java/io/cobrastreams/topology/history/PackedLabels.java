package io.cobrastreams.topology.history;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.history.WrittenLabel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some labels of one entity, back to back: time (8 bytes), content (4), source (4), number (8),
 * word (4), written offset (2) and {@link RowNumbers}, big-endian. Immutable.
 */
record PackedLabels(byte[] bytes) {
  static final PackedLabels NONE = new PackedLabels(new byte[0]);

  private static final int FIXED_BYTES = 30;

  static PackedLabels of(List<WrittenLabel> labels) {
    ByteBuffer out = ByteBuffer.allocate(labels.stream().mapToInt(PackedLabels::bytesOf).sum());
    labels.forEach(label -> put(label, out));
    return new PackedLabels(out.array());
  }

  int size() {
    int count = 0;
    for (int at = 0; at < bytes.length; at = end(at)) {
      count++;
    }
    return count;
  }

  PackedLabels with(WrittenLabel label) {
    return new PackedLabels(
        put(label, ByteBuffer.allocate(bytes.length + bytesOf(label)).put(bytes)).array());
  }

  /** Returns these less the label with this one's time, content and source, if there is one. */
  PackedLabels without(Observation label) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    for (int at = 0; at < bytes.length; at = end(at)) {
      if (in.getLong(at) == label.time()
          && in.getInt(at + 8) == label.content()
          && in.getInt(at + 12) == label.source()) {
        ByteBuffer out = ByteBuffer.allocate(bytes.length - end(at) + at);
        return new PackedLabels(out.put(bytes, 0, at).put(bytes, end(at), out.remaining()).array());
      }
    }
    return this;
  }

  List<WrittenLabel> unpack(String entity) {
    return unpack(entity, null);
  }

  /** Takes how the entity is written, if not as it is known. */
  List<WrittenLabel> unpack(String entity, @Nullable String written) {
    List<WrittenLabel> labels = new ArrayList<>(size());
    for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
      Observation label =
          new Observation(entity, in.getLong(), in.getInt(), in.getInt(), in.getDouble());
      int word = in.getInt();
      labels.add(
          new WrittenLabel(
              label.spelled(Spelling.of(written, in.getShort(), RowNumbers.read(in))), word));
    }
    return labels;
  }

  private static ByteBuffer put(WrittenLabel label, ByteBuffer out) {
    Observation its = label.asNumber();
    out.putLong(its.time()).putInt(its.content()).putInt(its.source()).putDouble(its.label());
    return its.spelling()
        .numbers()
        .write(out.putInt(label.word()).putShort((short) its.spelling().offset()));
  }

  private static int bytesOf(WrittenLabel label) {
    return FIXED_BYTES + label.asNumber().spelling().numbers().bytes();
  }

  /** Returns where the label that starts at a place ends. */
  private int end(int at) {
    return at + FIXED_BYTES + 1 + Long.BYTES * bytes[at + FIXED_BYTES];
  }
}
