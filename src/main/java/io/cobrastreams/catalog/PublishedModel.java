package io.cobrastreams.catalog;

import io.cobrastreams.avro.ModelManifest;
import java.time.Duration;
import java.time.Instant;

/**
 * What the catalog says of one model.
 *
 * @param error its mean squared error out of sample, as its own fit found it
 * @param fitTime zero for a model from a file
 * @param promoted false if the gate held it back, so that only a pin serves it
 * @param verdict why it was promoted or held back, in a sentence
 */
public record PublishedModel(
    long version,
    Instant publishedAt,
    Origin origin,
    String label,
    int rows,
    double error,
    Duration fitTime,
    int bytes,
    boolean promoted,
    String verdict) {

  /** Who published a model. */
  public enum Origin {
    TRAINER,
    FILE
  }

  static PublishedModel of(long version, ModelManifest manifest) {
    return new PublishedModel(
        version,
        Instant.ofEpochMilli(manifest.getPublishedAt()),
        manifest.getSample().isEmpty() ? Origin.FILE : Origin.TRAINER,
        manifest.getLabel(),
        manifest.getRows(),
        manifest.getError(),
        Duration.ofMillis(manifest.getFitMillis()),
        manifest.getSize(),
        manifest.getPromoted(),
        manifest.getVerdict());
  }
}
