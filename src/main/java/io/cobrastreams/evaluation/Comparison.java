package io.cobrastreams.evaluation;

import io.cobrastreams.model.CobraModel;
import java.util.List;

/** What testing on held-out rows found, however they were held out. */
public sealed interface Comparison
    permits Evaluation, BacktestResult, ClassEvaluation, HorizonResult {
  /** Returns the first model that was fitted, which shows how the columns were read. */
  CobraModel firstModel();

  /** Returns the rows and machines that could not be tested, in sentences. */
  List<String> warnings();

  /** Returns the tables, with a line above them and a few below. */
  String text();

  /** Returns the tables' numbers in full, as one JSON object. */
  String json();
}
