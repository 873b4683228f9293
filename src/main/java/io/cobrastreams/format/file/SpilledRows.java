package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.sort.SpillFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.IOUtils;

/**
 * Rows in a temporary file, to be read in order or by their number. The heap holds only where each
 * page of them starts. For one thread.
 */
final class SpilledRows implements AutoCloseable {
  private static final int PAGE_BYTES = 16 << 10;

  /** Records may each have names of their own, so only the first are written as numbers. */
  private static final int MOST_NUMBERED_NAMES = Row.MAX_CELLS;

  private static final short SPELLED_NAME = -1;
  private static final byte GAP = 0;
  private static final byte NUMBER = 1;
  private static final byte TEXT = 2;

  private final Path folder;
  private final SpillFile file;
  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> nameNumbers = new HashMap<>();
  private final Row.Builder builder = Row.builder();
  private ByteBuffer encoded = ByteBuffer.allocate(PAGE_BYTES);
  private long[] pageStarts = new long[1];
  private int[] firstRows = new int[1];
  private int pages;
  private int size;

  // The page that was read last stands at the start of row `next`, and ends before `pageEnd`.
  private ByteBuffer page = ByteBuffer.allocate(0);
  private int next;
  private int pageEnd;

  SpilledRows(Path folder) {
    this.folder = folder;
    try {
      file = new SpillFile(folder);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  void add(Row row, String place) {
    if (size == Integer.MAX_VALUE) {
      throw new CobraException("The file is over the limit of 2,147,483,647 rows.");
    }
    if (pages == 0 || file.end() - pageStarts[pages - 1] >= PAGE_BYTES) {
      if (pages == pageStarts.length) {
        pageStarts = Arrays.copyOf(pageStarts, 2 * pages);
        firstRows = Arrays.copyOf(firstRows, 2 * pages);
      }
      pageStarts[pages] = file.end();
      firstRows[pages++] = size;
    }
    encode(row, place);
    try {
      file.append(Integer.BYTES + encoded.remaining()).putInt(encoded.remaining()).put(encoded);
    } catch (IOException e) {
      throw failure(e);
    }
    size++;
  }

  int size() {
    return size;
  }

  /** Returns the rows so far. Each is a new object every time that it is read. */
  List<Row> rows() {
    return new ListView<>(size, index -> decode(seek(index)));
  }

  List<String> places() {
    return new ListView<>(size, index -> text(seek(index)));
  }

  private void encode(Row row, String place) {
    encoded.clear();
    put(place);
    room(1).put(row.key().isPresent() ? TEXT : GAP);
    row.key().ifPresent(this::put);
    room(Integer.BYTES).putInt(row.size());
    for (int cell = 0; cell < row.size(); cell++) {
      putName(row.name(cell));
      if (row.isText(cell)) {
        room(1).put(TEXT);
        put(row.text(cell));
      } else if (row.isNumber(cell)) {
        room(1 + Double.BYTES).put(NUMBER).putDouble(row.number(cell));
      } else {
        room(1).put(GAP);
      }
    }
    encoded.flip();
  }

  private Row decode(ByteBuffer in) {
    text(in); // the place
    String key = in.get() == TEXT ? text(in) : null;
    for (int cells = in.getInt(); cells > 0; cells--) {
      short number = in.getShort();
      String name = number == SPELLED_NAME ? text(in) : names.get(number);
      switch (in.get()) {
        case TEXT -> builder.text(name, text(in));
        case NUMBER -> builder.number(name, in.getDouble());
        default -> builder.missing(name);
      }
    }
    return builder.build().withKey(key);
  }

  private void putName(String name) {
    if (names.size() < MOST_NUMBERED_NAMES && nameNumbers.putIfAbsent(name, names.size()) == null) {
      names.add(name);
    }
    Integer number = nameNumbers.get(name);
    room(Short.BYTES).putShort(number == null ? SPELLED_NAME : number.shortValue());
    if (number == null) {
      put(name);
    }
  }

  private void put(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    room(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes);
  }

  private static String text(ByteBuffer in) {
    int length = in.getInt();
    in.position(in.position() + length);
    return new String(in.array(), in.arrayOffset() + in.position() - length, length, UTF_8);
  }

  private ByteBuffer room(int bytes) {
    if (encoded.remaining() < bytes) {
      encoded = ByteBuffer.allocate(2 * encoded.capacity() + bytes).put(encoded.flip());
    }
    return encoded;
  }

  private ByteBuffer seek(int index) {
    if (index < next || index >= pageEnd) {
      int found = Arrays.binarySearch(firstRows, 0, pages, index);
      load(found >= 0 ? found : -found - 2);
    }
    int length = 0;
    for (; next <= index; next++) {
      length = page.getInt();
      page.position(page.position() + length);
    }
    return page.slice(page.position() - length, length);
  }

  private void load(int number) {
    boolean last = number == pages - 1;
    long end = last ? file.end() : pageStarts[number + 1];
    try {
      file.flush();
      page = ByteBuffer.wrap(file.read(pageStarts[number], (int) (end - pageStarts[number])));
    } catch (IOException e) {
      throw failure(e);
    }
    next = firstRows[number];
    pageEnd = last ? size : firstRows[number + 1];
  }

  private CobraException failure(IOException cause) {
    return new CobraException(
        "The rows of a long file cannot be kept in %s: %s. Make room there, or name another folder with -Djava.io.tmpdir in COBRA_JAVA_OPTS."
            .formatted(folder, cause.getMessage()),
        cause);
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(file);
  }
}
