package io.cobrastreams.history.sort;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Takes labelled rows, their corrections and their removals, and gives what is left by entity and
 * time. Rows go to one file as they come, and only their labels are sorted. For one thread.
 */
public final class LabelSorter implements AutoCloseable {
  /** A label in the heap takes about 150 bytes, so a run takes a twentieth of it. */
  private static final int HEAP_FOR_EACH_LABEL = 3000;

  private static final int LONGEST_RUN = 500_000;

  private final Function<byte[], Row> decoder;
  private final int runLength;
  private final boolean keepsCopies;
  private final SpillFile rows;
  private final SpillFile labels;
  private final List<Run.Entry> unsorted = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private @Nullable Run sorted;
  private @Nullable Run others;
  private boolean hasUnlabelled;

  /** Takes a folder for its files, and what turns a row's bytes into the row again. */
  public LabelSorter(Path folder, Function<byte[], Row> decoder) {
    this(folder, decoder, runLength(), false);
  }

  LabelSorter(Path folder, Function<byte[], Row> decoder, int runLength, boolean keepsCopies) {
    this.keepsCopies = keepsCopies;
    this.decoder = decoder;
    this.runLength = runLength;
    try {
      rows = new SpillFile(folder);
      labels = new SpillFile(folder);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Makes a sorter for a file's rows, of which none replaces another and none is removed. */
  public static LabelSorter keepingCopies(Path folder, Function<byte[], Row> decoder) {
    return new LabelSorter(folder, decoder, runLength(), true);
  }

  private static int runLength() {
    return (int) Math.min(LONGEST_RUN, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_LABEL);
  }

  /** Adds a label with its row, in place of any with the same entity, time, content and source. */
  public void put(WrittenLabel label, byte[] row) {
    try {
      long place = rows.end();
      rows.append(row.length).put(row);
      add(new Run.Entry(label, place, row.length));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Takes back the label with this one's entity, time, content and source. */
  public void remove(Observation label) {
    try {
      add(new Run.Entry(new WrittenLabel(label, 0), 0, Run.Entry.REMOVED));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Returns a fair sample of the rows. Each is read when it is asked for. Nothing may be added. */
  public List<Row> sample(int size) {
    record Ticket(double number, Run.Entry entry) {}
    PriorityQueue<Ticket> lowest =
        new PriorityQueue<>(Comparator.comparingDouble(Ticket::number).reversed());
    for (Run.Entry entry : sorted()) {
      double ticket = entry.identity().ticket();
      if (SeriesNames.isEntity(entry.identity().entity())
          && (lowest.size() < size || ticket < lowest.element().number)) {
        lowest.add(new Ticket(ticket, entry));
        if (lowest.size() > size) {
          lowest.remove();
        }
      }
    }
    List<Run.Entry> entries = lowest.stream().map(Ticket::entry).toList();
    return new AbstractList<>() {
      @Override
      public Row get(int index) {
        return row(entries.get(index));
      }

      @Override
      public int size() {
        return entries.size();
      }
    };
  }

  /** Hands over every row's label, if any, with its bytes. Nothing may be added afterwards. */
  public void forEachRow(BiConsumer<Observation, byte[]> action) {
    sorted().forEach(entry -> action.accept(entry.identity(), bytes(entry)));
  }

  /** Returns the labels that have a time and that a timeline can read. Nothing may be added. */
  public LabelScan scan(TimeSpec timeline) {
    Function<WrittenLabel, Observation> reader = WrittenLabel.reader(timeline.classes());
    return new LabelScan(
        timeline,
        read(sorted(), reader, SeriesNames::isEntity),
        hasUnlabelled || !timeline.keeping().by().isEmpty()
            ? read(others(), reader, name -> true)
            : List.of());
  }

  private Iterable<LabelledRow> read(
      Run run, Function<WrittenLabel, Observation> reader, Predicate<String> wanted) {
    return () ->
        StreamSupport.stream(run.spliterator(), false)
            .filter(entry -> wanted.test(entry.identity().entity()))
            .map(entry -> new LabelledRow(reader.apply(entry.label()), () -> row(entry)))
            .filter(row -> row.observation().isUsable())
            .iterator();
  }

  /** Sorts the rows with no label, and the echoes of all rows that are left. */
  private Run others() {
    Run all = sorted();
    try {
      if (others == null) {
        for (Run.Entry entry : all) {
          if (SeriesNames.isUnlabelled(entry.identity().entity())) {
            buffer(entry);
          }
          for (WrittenLabel echo : entry.label().echoes()) {
            buffer(new Run.Entry(echo, entry.place(), entry.length()));
          }
        }
        others = merged();
      }
      return others;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void add(Run.Entry entry) throws IOException {
    if (sorted != null) {
      throw new IllegalStateException("The labels are sorted already");
    }
    hasUnlabelled |= SeriesNames.isUnlabelled(entry.identity().entity());
    buffer(entry);
  }

  private void buffer(Run.Entry entry) throws IOException {
    unsorted.add(entry);
    if (unsorted.size() >= runLength) {
      endRun();
    }
  }

  private void endRun() throws IOException {
    unsorted.sort(Comparator.comparing(Run.Entry::identity, Observation.BY_ENTITY)); // stable
    runs.add(Run.write(labels, unsorted.iterator()));
    unsorted.clear();
  }

  private Run sorted() {
    try {
      if (sorted == null) {
        rows.flush();
        sorted = merged();
      }
      return sorted;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private Run merged() throws IOException {
    endRun();
    Run all = Run.write(labels, new Merge(List.copyOf(runs), keepsCopies));
    runs.clear();
    return all;
  }

  private Row row(Run.Entry entry) {
    return decoder.apply(bytes(entry));
  }

  private byte[] bytes(Run.Entry entry) {
    try {
      return rows.read(entry.place(), entry.length());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  static RuntimeException failure(IOException cause) {
    return cause instanceof ClosedByInterruptException
        ? new CancellationException("The fit was cancelled.")
        : new CobraException(
            "The history cannot be sorted on disk: %s. It needs as much free space as its rows take."
                .formatted(cause.getMessage()),
            cause);
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(rows, labels);
  }
}
