package io.cobrastreams.machine.encoding;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Folds;
import io.cobrastreams.machine.ForwardFolds;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Rows to be encoded, and the other rows whose labels may be used for that. */
record InnerFold(int[] known, int[] encoded) {
  /** Where stretches of time start, in sixteenths of the rows. The oldest rows get no encoding. */
  private static final int[] STARTS = {13, 10, 7, 4, 2, 1};

  /** Returns folds that encode no row twice. The first has the most to go by. */
  static List<InnerFold> of(Dataset data) {
    Folds folds = data.folds();
    List<InnerFold> all = new ArrayList<>();
    if (folds instanceof ForwardFolds forward) {
      long[] times = IntStream.range(0, data.rows()).mapToLong(forward::time).sorted().toArray();
      long end = Long.MAX_VALUE;
      for (int sixteenths : STARTS) {
        long start = times[(int) ((long) times.length * sixteenths / 16)];
        long until = end;
        all.add(
            of(
                data,
                row -> forward.time(row) <= start - forward.delayMillis(),
                row -> forward.time(row) >= start && forward.time(row) < until));
        end = start;
      }
    } else {
      IntStream.range(0, folds.count())
          .forEach(
              fold ->
                  all.add(of(data, row -> folds.trains(fold, row), row -> folds.tests(fold, row))));
    }
    return all.stream().filter(fold -> fold.known.length > 0 && fold.encoded.length > 0).toList();
  }

  private static InnerFold of(Dataset data, IntPredicate known, IntPredicate encoded) {
    return new InnerFold(
        IntStream.range(0, data.rows()).filter(known).toArray(),
        IntStream.range(0, data.rows()).filter(encoded).toArray());
  }
}
