package io.cobrastreams.model;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import java.util.ArrayList;
import java.util.Arrays;

/** Gives a model of format 1 or 2 the reading of a record that it was fitted with. */
final class ReleasedReading {
  private ReleasedReading() {}

  static Row of(Row row, int format, FeatureSchema schema) {
    return switch (format) {
      case 1 -> earlier(literal(row, schema), schema);
      case 2 -> earlier(row, schema);
      default -> row;
    };
  }

  /**
   * Returns the row's earlier reading, unless the model makes more of the present one: it may have
   * been fitted on a CSV file with 50%, and now meet the sheet.
   */
  private static Row earlier(Row row, FeatureSchema schema) {
    try {
      Row earlier = row.earlier();
      return earlier.equals(row) || misfit(row, schema) < misfit(earlier, schema) ? row : earlier;
    } catch (BadRecordException unusable) {
      return row;
    }
  }

  private static int misfit(Row row, FeatureSchema schema) {
    return Arrays.stream(schema.readings(row))
        .mapToInt(
            reading ->
                switch (reading) {
                  case USUAL, CUT -> 0;
                  case FAR, NOVEL, UNSEEN -> 1;
                  case GAP, WILD, NO_UNIT -> 2;
                  case UNREADABLE -> 3;
                })
        .sum();
  }

  /**
   * Returns the row's literal reading, unless the model could not use that or would find fewer of
   * its features there: it may have been fitted on a CSV file, and now meet CloudEvents.
   */
  private static Row literal(Row row, FeatureSchema schema) {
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
