package io.cobrastreams.evaluation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The rows and machines that could not be tested. */
public final class Untested {
  private final Set<String> warnings = new LinkedHashSet<>();

  private int refusals;
  private String firstRefusal = "";
  private long sampledFrom;

  Untested() {}

  void refuse(BadRecordException refusal) {
    if (refusals++ == 0) {
      firstRefusal = String.valueOf(refusal.getMessage());
    }
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  /** Notes that the tested rows are only a sample of so many. */
  void noteSampleOf(long rows) {
    sampledFrom = rows;
  }

  /** Counts the tested rows in words, and says if they are a sample. */
  String count(int tested) {
    return sampledFrom == 0
        ? Wording.count(tested, "row")
        : String.format(Locale.ROOT, "a random sample of %,d of the %,d rows", tested, sampledFrom);
  }

  /**
   * Returns how many rows come in a day, given the tested ones' times in order; NaN if those do not
   * tell. The outermost stay out, since a date may be mistyped.
   */
  double rowsADay(long[] times) {
    int outer = times.length / 200;
    int last = times.length - 1 - outer;
    if (last <= outer || times[last] == times[outer]) {
      return Double.NaN;
    }
    // Rows that share a time, as those of one date do, fill the step up to the next.
    long rows =
        Arrays.stream(times).filter(time -> time >= times[outer] && time < times[last]).count();
    double standsFor = sampledFrom == 0 ? 1 : (double) sampledFrom / times.length;
    return standsFor * (double) rows * Spans.DAY / (double) (times[last] - times[outer]);
  }

  void describeSampleIn(ObjectNode json) {
    if (sampledFrom > 0) {
      json.put("sampledFrom", sampledFrom);
    }
  }

  void noteFailures(CobraModel model) {
    model
        .report()
        .failedMachines()
        .forEach((name, why) -> warnings.add("Machine " + Cells.quote(name) + " failed: " + why));
  }

  /**
   * Tells whether a machine sat out a fold, so that its error would not compare with the others'.
   */
  boolean missesFolds(Contender machine, int itsFolds, int folds) {
    if (itsFolds < folds) {
      warnings.add(
          "%s is not listed, as only %s of the %s models have it."
              .formatted(Cells.quote(machine.name()), itsFolds, folds));
    }
    return itsFolds < folds;
  }

  /** Sums up the refusals, and fails if no row was tested. */
  void close(int tested) {
    if (tested == 0) {
      throw new CobraException("No row could be tested. The first: " + firstRefusal);
    }
    if (refusals > 0) {
      warnings.add(
          Wording.count(refusals, "row") + " could not be tested. The first: " + firstRefusal);
    }
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns the warnings, after those of the first model, which was fitted in the named part. */
  List<String> warningsAfter(FitReport first, String part) {
    List<String> all = new ArrayList<>();
    first
        .leftOut()
        .forEach(
            (name, why) -> all.add("Column " + Cells.quote(name) + " is left out: " + why + "."));
    first.warnings().forEach(warning -> all.add("In the first " + part + ": " + warning));
    all.addAll(warnings);
    return all;
  }
}
