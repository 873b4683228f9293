package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.ComputedColumn;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * What an imported model says of a record, as numbers of its vector.
 *
 * @param picks which of the model's outputs they are
 * @param logOdds whether probabilities are given as log-odds
 * @param standIns what they are where the model fails; none if the record is then refused
 */
public record ImportedColumn(ImportedFile file, int[] picks, boolean logOdds, double[] standIns)
    implements ComputedColumn {
  private static final double LEAST_PROBABILITY = 1e-12;

  public ImportedColumn {
    int outputs = Math.max(1, file.model().classes().size());
    if (picks.length == 0
        || Arrays.stream(picks).anyMatch(pick -> pick < 0 || pick >= outputs)
        || (standIns.length > 0 && standIns.length != picks.length)) {
      throw new IllegalArgumentException("an imported model lacks an output");
    }
  }

  /** Takes every output as it is. */
  public static ImportedColumn whole(ImportedFile file) {
    int outputs = Math.max(1, file.model().classes().size());
    return new ImportedColumn(file, IntStream.range(0, outputs).toArray(), false, new double[0]);
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public int width() {
    return picks.length;
  }

  @Override
  public double[] of(Row row, boolean allowsGaps, List<String> warnings) {
    List<String> lacking = allowsGaps ? file.absentFrom(row) : file.gapsIn(row);
    if (!lacking.isEmpty()) {
      int all = file.model().inputs().size();
      if (!allowsGaps || (standIns.length == 0 && lacking.size() > all / 2)) {
        throw new BadRecordException(
            BadRecordException.Reason.MISSING_FEATURES,
            "The record lacks %s of the model's %s features: %s.%s"
                .formatted(
                    lacking.size(),
                    all,
                    ImportedFile.listed(lacking),
                    ImportedFile.adviceOn(lacking)));
      }
      warnings.add(
          "the record lacks %s, which %s reads"
              .formatted(ImportedFile.listed(lacking), Cells.quote(name())));
    }
    try {
      return picked(row);
    } catch (BadRecordException fault) {
      if (standIns.length == 0) {
        throw fault;
      }
      warnings.add(
          "the machine %s failed, and its usual output stood in: %s"
              .formatted(Cells.quote(name()), StringUtils.stripEnd(fault.getMessage(), ".")));
      return standIns;
    }
  }

  @Override
  public void release() {
    file.model().release();
  }

  /** Returns the numbers for a row, or throws {@link BadRecordException} if the model fails. */
  public double[] picked(Row row) {
    double[] outputs = file.outputs(row);
    double[] picked = new double[picks.length];
    for (int at = 0; at < picks.length; at++) {
      picked[at] = logOdds ? logOddsOf(outputs[picks[at]]) : outputs[picks[at]];
    }
    return picked;
  }

  private static double logOddsOf(double probability) {
    return StrictMath.log(
        Math.max(LEAST_PROBABILITY, probability) / Math.max(LEAST_PROBABILITY, 1 - probability));
  }
}
