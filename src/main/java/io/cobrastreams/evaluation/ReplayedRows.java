package io.cobrastreams.evaluation;

import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.TrainingSettings;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;

/** What a {@link Backtest} needs of a file's rows, wherever they are kept. */
interface ReplayedRows {
  /** Rows of one time go by their content, so that the file's order decides nothing. */
  Comparator<LabelledRow> ORDER =
      Comparator.comparing(
          LabelledRow::observation,
          Comparator.comparingLong(Observation::time)
              .thenComparing(Observation::entity)
              .thenComparingInt(Observation::content)
              .thenComparingDouble(Observation::label));

  /** Returns the timeline, with the format of the times and the classes settled. */
  TimeSpec timeline();

  /** Returns the rows to test, in {@link #ORDER}: the later half, or a fair sample of it. */
  List<LabelledRow> later();

  long countUpTo(long time);

  TimedFit fitUpTo(long time, TrainingSettings settings);

  /** Hands over each of some later rows, with the model as it reads that row's history. */
  void replay(CobraModel model, List<LabelledRow> block, BiConsumer<CobraModel, LabelledRow> test);

  /** Returns the naive forecasts of the later rows. */
  NaiveForecasts naive();
}
