package io.cobrastreams.history.sort;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.history.WrittenLabel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Iterator;

/** Labels in order, in a stretch of a file. An entity's name is written once for all of its own. */
record Run(SpillFile file, long from, long until) implements Iterable<Run.Entry> {
  private static final int ENTRY_BYTES = 4 * Integer.BYTES + 3 * Long.BYTES;
  private static final int SAME_ENTITY = -1;

  /** A label, and the place and length of its row. With no row, it takes an earlier one back. */
  record Entry(WrittenLabel label, long place, int length) {
    static final int REMOVED = -1;

    Observation identity() {
      return label.asNumber();
    }
  }

  static Run write(SpillFile file, Iterator<Entry> entries) throws IOException {
    long from = file.end();
    Observation before = null;
    while (entries.hasNext()) {
      Entry entry = entries.next();
      Observation its = entry.identity();
      if (before != null
          && its.entity().equals(before.entity())
          && its.spelling().equals(before.spelling())) {
        file.append(Integer.BYTES).putInt(SAME_ENTITY);
      } else {
        byte[] name = its.entity().getBytes(UTF_8);
        byte[] spelling = its.spelling().toBytes();
        file.append(2 * Integer.BYTES + name.length + spelling.length)
            .putInt(name.length)
            .put(name)
            .putInt(spelling.length)
            .put(spelling);
      }
      before = its;
      file.append(ENTRY_BYTES)
          .putLong(its.time())
          .putInt(its.content())
          .putInt(its.source())
          .putDouble(its.label())
          .putInt(entry.label.word())
          .putLong(entry.place)
          .putInt(entry.length);
    }
    file.flush();
    return new Run(file, from, file.end());
  }

  @Override
  public Iterator<Entry> iterator() {
    SpillFile.Cursor cursor = file.between(from, until);
    return new Iterator<>() {
      private String entity = "";
      private Spelling spelling = Spelling.PLAIN;

      @Override
      public boolean hasNext() {
        return cursor.hasMore();
      }

      @Override
      public Entry next() {
        try {
          int length = cursor.take(Integer.BYTES).getInt();
          if (length != SAME_ENTITY) {
            byte[] name = new byte[length];
            cursor.take(length).get(name);
            entity = new String(name, UTF_8);
            spelling = Spelling.read(cursor.take(cursor.take(Integer.BYTES).getInt()));
          }
          ByteBuffer in = cursor.take(ENTRY_BYTES);
          Observation its =
              new Observation(
                  entity, in.getLong(), in.getInt(), in.getInt(), in.getDouble(), spelling);
          return new Entry(new WrittenLabel(its, in.getInt()), in.getLong(), in.getInt());
        } catch (IOException e) {
          throw LabelSorter.failure(e);
        }
      }
    };
  }
}
