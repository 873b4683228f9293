package io.cobrastreams.topology.history;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.history.WrittenLabel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/**
 * What is stored under an entity: where its sealed blocks are, and the labels that have come since.
 * Written as the format number, the {@link Spelling} of the label that came last, when it came and
 * the newest sealed time (8 bytes each), the number of blocks (4), for each the time, content and
 * source of its first label and its id (20), and then those labels.
 *
 * @param blocks in the order of their labels
 */
record SeriesHead(
    Spelling spelling, long touched, long sealedUpTo, List<Block> blocks, PackedLabels recent) {
  static final SeriesHead EMPTY =
      new SeriesHead(Spelling.PLAIN, 0, Long.MIN_VALUE, List.of(), PackedLabels.NONE);

  private static final byte FORMAT = 3;
  private static final int BLOCK_BYTES = 20;

  /** No label of a block sorts before {@code first}, unless it is the first block. */
  record Block(Observation first, int id) {}

  static SeriesHead read(String entity, byte[] value) {
    ByteBuffer in = ByteBuffer.wrap(value);
    if (in.get() != FORMAT) {
      throw new CobraException("The scorers' history has a newer format. Upgrade cobra-streams.");
    }
    Spelling spelling = Spelling.read(in);
    long touched = in.getLong();
    long sealedUpTo = in.getLong();
    List<Block> blocks = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      blocks.add(
          new Block(
              new Observation(entity, in.getLong(), in.getInt(), in.getInt(), 0), in.getInt()));
    }
    return new SeriesHead(
        spelling, touched, sealedUpTo, blocks, new PackedLabels(Utils.toArray(in)));
  }

  byte[] write() {
    byte[] spelled = spelling.toBytes();
    ByteBuffer out =
        ByteBuffer.allocate(
            1
                + spelled.length
                + 2 * Long.BYTES
                + Integer.BYTES
                + BLOCK_BYTES * blocks.size()
                + recent.bytes().length);
    out.put(FORMAT).put(spelled).putLong(touched).putLong(sealedUpTo).putInt(blocks.size());
    for (Block block : blocks) {
      out.putLong(block.first.time())
          .putInt(block.first.content())
          .putInt(block.first.source())
          .putInt(block.id);
    }
    return out.put(recent.bytes()).array();
  }

  boolean isEmpty() {
    return blocks.isEmpty() && recent.size() == 0;
  }

  SeriesHead with(WrittenLabel label, long now) {
    return new SeriesHead(label.asNumber().spelling(), now, sealedUpTo, blocks, recent.with(label));
  }

  SeriesHead withRecent(PackedLabels labels) {
    return new SeriesHead(spelling, touched, sealedUpTo, blocks, labels);
  }

  /** Returns the place of the block that a label belongs in, of which there must be one. */
  int blockOf(Observation label) {
    int found =
        Collections.binarySearch(
            blocks, new Block(label, 0), Comparator.comparing(Block::first, Observation.BY_ENTITY));
    return found >= 0 ? found : Math.max(0, -found - 2);
  }
}
