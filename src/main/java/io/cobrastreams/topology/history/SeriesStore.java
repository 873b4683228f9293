package io.cobrastreams.topology.history;

import io.cobrastreams.history.HistorySize;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.topology.history.SeriesHead.Block;
import io.cobrastreams.topology.labels.LabelKeys;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One partition's labels, packed so that a record reads hundreds of them in a few values. A new
 * label rewrites only its entity's small head, in whatever order labels come. When the head is
 * full, its labels are sealed into the blocks where they belong.
 *
 * <pre>
 * e, entity       a {@link SeriesHead}
 * a, name         the same for rows with no label, of which only the newest blocks are kept
 * b, entity, id   a block: {@link PackedLabels} in order
 * z               the numbers of labels and of entities
 * </pre>
 */
final class SeriesStore {
  static final String STORE = "series";

  private static final int MOST_RECENT = 32;
  private static final int LARGEST_BLOCK = 256;

  /** Blocks are at least half full, so a key keeps from 384 to 1,056 scored records. */
  private static final int UNLABELLED_BLOCKS = 4;

  private static final int KEYS_IN_A_SWEEP = 2000;
  private static final Bytes BEFORE_ALL_UNLABELLED = Bytes.wrap(new byte[] {'a'});
  private static final Bytes AFTER_ALL_UNLABELLED = Bytes.wrap(new byte[] {'b'});
  private static final Bytes TOTALS = Bytes.wrap(new byte[] {'z'});
  private static final Comparator<WrittenLabel> IN_ORDER =
      Comparator.comparing(WrittenLabel::asNumber, Observation.BY_ENTITY);

  private final KeyValueStore<Bytes, byte[]> store;
  private volatile HistorySize size = HistorySize.NONE;
  private Bytes sweptTo = BEFORE_ALL_UNLABELLED;

  /**
   * An entity's labels in no order.
   *
   * @param after all with a later time are here, and no others
   */
  record Stretch(List<WrittenLabel> labels, long after) {}

  SeriesStore(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
    byte[] totals = store.get(TOTALS);
    if (totals != null) {
      ByteBuffer in = ByteBuffer.wrap(totals);
      size = new HistorySize(in.getLong(), in.getLong());
    }
  }

  /** Any thread may ask. */
  HistorySize size() {
    return size;
  }

  /**
   * Takes back a label, and unless {@code label} is null, puts that in its place.
   *
   * @param scoredUpTo of the blocks before this time, only the newest are needed any more
   */
  void replace(Observation identity, @Nullable WrittenLabel label, long scoredUpTo, long now) {
    String entity = identity.entity();
    SeriesHead before = head(entity);
    SeriesHead head = before.withRecent(before.recent().without(identity));
    int added = head.recent().size() - before.recent().size();
    if (added == 0 && identity.time() <= head.sealedUpTo() && !head.blocks().isEmpty()) {
      Block block = head.blocks().get(head.blockOf(identity));
      PackedLabels sealed = block(entity, block);
      PackedLabels rest = sealed.without(identity);
      added = rest.size() - sealed.size();
      head = added == 0 ? head : shrunk(head, block, rest);
    }
    if (label != null) {
      head = head.with(label, now);
      added++;
    }
    List<Block> outdated = new ArrayList<>(0);
    head = head.recent().size() > MOST_RECENT ? sealed(entity, head, outdated) : head;
    List<Block> blocks = head.blocks();
    while (blocks.size() > UNLABELLED_BLOCKS
        && blocks.get(UNLABELLED_BLOCKS).first().time() < scoredUpTo) {
      outdated.add(blocks.get(0));
      blocks = blocks.subList(1, blocks.size());
    }
    head =
        new SeriesHead(head.spelling(), head.touched(), head.sealedUpTo(), blocks, head.recent());
    // New blocks, their head, and only then the old ones: a kill between them tears nothing.
    store.put(headKey(entity), head.isEmpty() ? null : head.write());
    outdated.forEach(block -> store.put(blockKey(entity, block.id()), null));
    if (SeriesNames.isEntity(entity)) {
      count(added, (head.isEmpty() ? 0 : 1) - (before.isEmpty() ? 0 : 1));
    }
  }

  /** Goes on through the rows with no label, and drops and names the series idle since a time. */
  List<String> expire(long idleSince) {
    Map<String, SeriesHead> idle = new LinkedHashMap<>();
    try (KeyValueIterator<Bytes, byte[]> heads = store.range(sweptTo, AFTER_ALL_UNLABELLED)) {
      for (int seen = 0; seen < KEYS_IN_A_SWEEP && heads.hasNext(); seen++) {
        KeyValue<Bytes, byte[]> next = heads.next();
        String name = LabelKeys.nameIn(next.key.get());
        SeriesHead head = SeriesHead.read(name, next.value);
        if (head.touched() < idleSince) {
          idle.put(name, head);
        }
      }
      sweptTo = heads.hasNext() ? heads.peekNextKey() : BEFORE_ALL_UNLABELLED;
    }
    idle.forEach(
        (name, head) -> {
          store.put(headKey(name), null);
          head.blocks().forEach(block -> store.put(blockKey(name, block.id()), null));
        });
    return List.copyOf(idle.keySet());
  }

  /** Returns an entity's newest labels: all of them, or so many that {@code counts} passes. */
  Stretch newest(String entity, int wanted, Predicate<WrittenLabel> counts) {
    SeriesHead head = head(entity);
    String written = head.spelling().entity();
    List<WrittenLabel> labels = head.recent().unpack(entity, written);
    int place = head.blocks().size();
    for (long found = 0; place > 0 && found < wanted; ) {
      Block block = head.blocks().get(--place);
      List<WrittenLabel> sealed = block(entity, block).unpack(entity, written);
      labels.addAll(sealed);
      // More labels of the block's first time may lie in the one before.
      found +=
          sealed.stream()
              .filter(label -> label.asNumber().time() > block.first().time() && counts.test(label))
              .count();
    }
    long after = place == 0 ? Long.MIN_VALUE : head.blocks().get(place).first().time();
    labels.removeIf(label -> label.asNumber().time() <= after);
    return new Stretch(labels, after);
  }

  private SeriesHead shrunk(SeriesHead head, Block block, PackedLabels rest) {
    store.put(blockKey(block.first().entity(), block.id()), rest.size() == 0 ? null : rest.bytes());
    List<Block> blocks = new ArrayList<>(head.blocks());
    blocks.removeIf(each -> each.id() == block.id() && rest.size() == 0);
    return new SeriesHead(
        head.spelling(), head.touched(), head.sealedUpTo(), blocks, head.recent());
  }

  private SeriesHead sealed(String entity, SeriesHead head, List<Block> outdated) {
    List<WrittenLabel> recent = head.recent().unpack(entity);
    Map<Integer, List<WrittenLabel>> byBlock =
        recent.stream().collect(Collectors.groupingBy(label -> head.blockOf(label.asNumber())));
    int nextId = head.blocks().stream().mapToInt(Block::id).max().orElse(0) + 1;
    List<Block> blocks = new ArrayList<>();
    for (int place = 0; place < Math.max(1, head.blocks().size()); place++) {
      Block old = head.blocks().isEmpty() ? null : head.blocks().get(place);
      List<WrittenLabel> labels = new ArrayList<>(byBlock.getOrDefault(place, List.of()));
      if (old != null && labels.isEmpty()) {
        blocks.add(old);
        continue;
      }
      if (old != null) {
        labels.addAll(block(entity, old).unpack(entity));
        outdated.add(old);
      }
      labels.sort(IN_ORDER);
      // Halves have room for more. A full block and a tiny one would do for the newest end only.
      int length = labels.size() > LARGEST_BLOCK ? (labels.size() + 1) / 2 : labels.size();
      for (int from = 0; from < labels.size(); from += length) {
        int id = nextId++;
        store.put(
            blockKey(entity, id),
            PackedLabels.of(labels.subList(from, Math.min(labels.size(), from + length))).bytes());
        blocks.add(new Block(labels.get(from).asNumber(), id));
      }
    }

    long newest = recent.stream().mapToLong(label -> label.asNumber().time()).max().orElseThrow();
    return new SeriesHead(
        head.spelling(),
        head.touched(),
        Math.max(head.sealedUpTo(), newest),
        blocks,
        PackedLabels.NONE);
  }

  private void count(int labels, int entities) {
    HistorySize now = size.plus(new HistorySize(labels, entities));
    size = now;
    store.put(
        TOTALS,
        ByteBuffer.allocate(2 * Long.BYTES).putLong(now.labels()).putLong(now.entities()).array());
  }

  private SeriesHead head(String entity) {
    byte[] value = store.get(headKey(entity));
    return value == null ? SeriesHead.EMPTY : SeriesHead.read(entity, value);
  }

  private PackedLabels block(String entity, Block block) {
    byte[] value = store.get(blockKey(entity, block.id()));
    return value == null ? PackedLabels.NONE : new PackedLabels(value);
  }

  private static Bytes headKey(String entity) {
    return Bytes.wrap(
        LabelKeys.named(SeriesNames.isUnlabelled(entity) ? 'a' : 'e', entity, 0).array());
  }

  private static Bytes blockKey(String entity, int id) {
    return Bytes.wrap(LabelKeys.named('b', entity, Integer.BYTES).putInt(id).array());
  }
}
