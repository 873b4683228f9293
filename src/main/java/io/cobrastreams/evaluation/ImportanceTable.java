package io.cobrastreams.evaluation;

import io.cobrastreams.explanation.Importance;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/** A model's most important columns, for a terminal or a report. */
public final class ImportanceTable {
  /** Says how they were measured. */
  public static final String METHOD = "by shuffling each on rows that the machines had not seen";

  private static final int SHOWN = 20;
  private static final int LONGEST_NAME = 60;

  private ImportanceTable() {}

  /** Returns the first columns, and the rest as one line. */
  public static Table of(CobraModel model) {
    List<Importance> all = model.importance();
    List<List<String>> lines = new ArrayList<>();
    all.stream()
        .limit(SHOWN)
        .forEach(
            column ->
                lines.add(
                    List.of(
                        StringUtils.abbreviate(Wording.printable(column.column()), LONGEST_NAME),
                        Numbers.percent(column.share()),
                        Numbers.significant(column.rise(), 3))));
    if (all.size() > SHOWN) {
      double share = all.stream().skip(SHOWN).mapToDouble(Importance::share).sum();
      lines.add(List.of("and " + (all.size() - SHOWN) + " more", Numbers.percent(share), ""));
    }
    return new Table(
        List.of("Column", "Share", model.predictsClasses() ? "Rise in log loss" : "Rise in MSE"),
        List.of(lines));
  }
}
