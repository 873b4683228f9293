package io.cobrastreams.catalog;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Verdict;
import java.time.Duration;

/** A fitted model on its way to the models topic: matrix, parameters and machines, as bytes. */
public record Candidate(FitRecord record, byte[] model) {

  public static FitRecord describe(
      CobraModel model, String sample, long newestRow, Duration time, Verdict verdict, int size) {
    return new FitRecord(
        sample,
        newestRow,
        model.schema().label(),
        model.report().rows(),
        model.report().error(),
        time.toMillis(),
        verdict.promoted(),
        verdict.reason(),
        size,
        false);
  }
}
