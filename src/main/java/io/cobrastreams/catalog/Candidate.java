package io.cobrastreams.catalog;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Verdict;
import java.time.Duration;

/**
 * A fitted model on its way to the models topic: matrix, parameters and machines, as bytes.
 *
 * @param onTrial whether its verdict waits for new labels
 */
public record Candidate(FitRecord record, byte[] model, boolean onTrial) {
  public Candidate(FitRecord record, byte[] model) {
    this(record, model, false);
  }

  /** Returns the catalog's entry of this fit, whose chunks lie between two offsets. */
  CatalogRecord entry(long version, int partition, long firstOffset, long lastOffset) {
    ModelManifest manifest =
        new ModelManifest(
            System.currentTimeMillis(),
            record.getSample(),
            record.getNewestRow(),
            record.getLabel(),
            record.getRows(),
            record.getError(),
            record.getFitMillis(),
            record.getPromoted() && !onTrial,
            onTrial ? "It waits for labels that no fit has seen." : record.getVerdict(),
            model.length,
            Chunks.checksum(model),
            partition,
            firstOffset,
            lastOffset);
    return new CatalogRecord(
        ModelRecords.manifestKey(version), ModelRecords.MANIFEST.write(manifest));
  }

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
