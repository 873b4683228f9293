package io.cobrastreams.history.sort;

import io.cobrastreams.history.Observation;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Merges runs into one. Of the versions of a label it gives the latest, unless that is a removal;
 * or all of them, if it keeps copies.
 */
final class Merge implements Iterator<Run.Entry> {
  private final PriorityQueue<Head> heads =
      new PriorityQueue<>(
          (one, other) -> {
            int order = Observation.BY_ENTITY.compare(one.entry.identity(), other.entry.identity());
            return order != 0 ? order : Integer.compare(one.run, other.run);
          });
  private final boolean keepsCopies;
  private Run.@Nullable Entry next;

  private record Head(Run.Entry entry, int run, Iterator<Run.Entry> rest) {}

  /** Takes the runs in the order in which they were written. */
  Merge(List<Run> runs, boolean keepsCopies) {
    this.keepsCopies = keepsCopies;
    for (int run = 0; run < runs.size(); run++) {
      advance(run, runs.get(run).iterator());
    }
  }

  @Override
  public boolean hasNext() {
    while (next == null && !heads.isEmpty()) {
      Head head = heads.remove();
      advance(head.run, head.rest);
      boolean outdated =
          !keepsCopies
              && !heads.isEmpty()
              && Observation.BY_ENTITY.compare(
                      head.entry.identity(), heads.element().entry.identity())
                  == 0;
      next = outdated || head.entry.length() == Run.Entry.REMOVED ? null : head.entry;
    }
    return next != null;
  }

  @Override
  public Run.Entry next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Run.Entry entry = Objects.requireNonNull(next);
    next = null;
    return entry;
  }

  private void advance(int run, Iterator<Run.Entry> rest) {
    if (rest.hasNext()) {
      heads.add(new Head(rest.next(), run, rest));
    }
  }
}
