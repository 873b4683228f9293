package io.cobrastreams.model;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import java.util.ArrayList;

/** Gives a model of format 1 the reading of a record that it was fitted with. */
final class ReleasedReading {
  private ReleasedReading() {}

  /**
   * Returns the row's literal reading, unless the model could not use that or would find fewer of
   * its features there: it may have been fitted on a CSV file, and now meet CloudEvents.
   */
  static Row of(Row row, FeatureSchema schema) {
    try {
      Row literal = row.literal();
      if (literal.equals(row) || found(literal, schema) < found(row, schema)) {
        return row;
      }
      schema.encode(literal, true, new ArrayList<>());
      return literal;
    } catch (BadRecordException unusable) {
      return row;
    }
  }

  private static long found(Row row, FeatureSchema schema) {
    return schema.features().stream().filter(feature -> row.indexOf(feature.name()) >= 0).count();
  }
}
