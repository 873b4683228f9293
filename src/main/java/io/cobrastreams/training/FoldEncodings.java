package io.cobrastreams.training;

import io.cobrastreams.feature.schema.VectorLayout;
import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.encoding.EncodedColumns;
import io.cobrastreams.machine.encoding.TermEncoder;
import io.cobrastreams.machine.encoding.TermEncoding;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The encodings of terms for one cut: one for all rows that fit machines, and one for each fold.
 * They use labels, so a fold's never sees the rows that it is judged on. All machines share them.
 */
final class FoldEncodings {
  private final VectorLayout layout;
  private final SharedEncoding whole;
  private final List<SharedEncoding> folds;

  /** Worked out once, by whoever asks first. */
  private final class SharedEncoding {
    private final Supplier<Dataset> rows;
    private @Nullable EncodedColumns columns;

    SharedEncoding(Supplier<Dataset> rows) {
      this.rows = rows;
    }

    synchronized EncodedColumns get() {
      if (columns == null) {
        columns = TermEncoder.fit(rows.get(), layout);
      }
      return columns;
    }

    Dataset encodedRows() {
      return get().fill(rows.get());
    }
  }

  FoldEncodings(Dataset fitting, VectorLayout layout) {
    this.layout = layout;
    whole = new SharedEncoding(() -> fitting);
    folds =
        IntStream.range(0, fitting.folds().count())
            .mapToObj(
                fold ->
                    new SharedEncoding(
                        () -> fitting.where(row -> fitting.folds().trains(fold, row))))
            .toList();
  }

  /** Works them out side by side. Left to the machines, all would wait for the same one. */
  @SuppressWarnings("FutureReturnValueIgnored") // A machine that asks meets the failure again.
  void start(Workers workers, boolean crossFitted) {
    workers.start(whole::get);
    if (crossFitted) {
      folds.forEach(fold -> workers.start(fold::get));
    }
  }

  /** Returns the encoding that the serving machines need. */
  TermEncoding serving() {
    return whole.get().encoding();
  }

  /** Returns the rows that fit the serving machines, each encoded without its own label. */
  Dataset encodedRows() {
    return whole.encodedRows();
  }

  /** Gives each fold's machine that fold's encoding, which it then applies by itself. */
  CrossFit withinFolds(CrossFit fits, long seed) {
    return new CrossFit() {
      @Override
      public Machine whole() {
        return fits.whole();
      }

      @Override
      public Machine forFold(int fold) {
        Machine machine = fits.like(folds.get(fold).encodedRows(), seed + 1 + fold);
        TermEncoding encoding = folds.get(fold).get().encoding();
        return vector -> machine.predict(encoding.apply(vector));
      }

      @Override
      public Machine like(Dataset rows, long otherSeed) {
        return fits.like(rows, otherSeed);
      }
    };
  }
}
