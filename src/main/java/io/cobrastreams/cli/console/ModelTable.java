package io.cobrastreams.cli.console;

import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Gate;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Prints what the catalog says of its models. */
public final class ModelTable {
  private static final String ROW = "%7s  %-11s  %-20s  %7s  %10s  %8s  %s";

  private ModelTable() {}

  public static void print(ModelCatalog catalog, PrintWriter out) {
    SortedMap<Long, String> lines = new TreeMap<>();
    for (PublishedModel model : catalog.models()) {
      lines.put(
          model.version(),
          ROW.formatted(
              model.version(),
              status(catalog, model),
              model.publishedAt().truncatedTo(ChronoUnit.SECONDS),
              model.rows(),
              String.format(Locale.ROOT, "%.4g", model.error()),
              size(model.bytes()),
              Wording.printable(model.verdict())));
    }
    catalog
        .unreadable()
        .forEach(
            (version, why) ->
                lines.put(version, ROW.formatted(version, "unreadable", "-", "-", "-", "-", why)));
    out.println(ROW.formatted("VERSION", "STATUS", "PUBLISHED", "ROWS", "ERROR", "SIZE", "WHY"));
    lines.values().forEach(out::println);
    catalog
        .challenger()
        .ifPresent(version -> out.println(System.lineSeparator() + challenge(catalog, version)));
  }

  public static String percent(double share) {
    return BigDecimal.valueOf(share)
            .round(new MathContext(6))
            .movePointRight(2)
            .stripTrailingZeros()
            .toPlainString()
        + "%";
  }

  private static String challenge(ModelCatalog catalog, long version) {
    double share = catalog.lineup().share();
    return "Model %d, %s, %s."
        .formatted(
            version,
            share > 0 ? "the canary on " + percent(share) + " of the keys" : "in the shadow",
            catalog
                .comparison()
                .map(comparison -> "has " + comparison.inWords())
                .orElse("has met no labels yet. They must reach a trainer, or the feedback join"));
  }

  public static void printOne(
      ModelCatalog catalog, PublishedModel entry, CobraModel model, PrintWriter out) {
    String origin =
        entry.origin() == PublishedModel.Origin.FILE
            ? "from a file"
            : String.format(
                Locale.ROOT,
                "by the trainer, after a fit of %.1f s",
                entry.fitTime().toMillis() / 1000.0);
    StringJoiner settings = new StringJoiner(" ");
    model
        .report()
        .settings()
        .forEach(
            (name, value) -> {
              if (!value.isEmpty()) {
                settings.add(name + "=" + value);
              }
            });
    out.println("Model      " + entry.version() + ", " + status(catalog, entry));
    out.println("Published  " + entry.publishedAt().truncatedTo(ChronoUnit.SECONDS) + " " + origin);
    out.println("Why        " + Wording.printable(entry.verdict()));
    out.println("Size       " + size(entry.bytes()));
    out.println("Settings   " + Wording.printable(settings.toString()));
    out.println();
  }

  private static String status(ModelCatalog catalog, PublishedModel model) {
    long current = catalog.current().orElse(0);
    if (model.version() == current) {
      return catalog.pinned().isPresent() ? "pinned" : "serving";
    }
    Lineup lineup = catalog.lineup();
    if (model.version() == lineup.challenger()) {
      return lineup.mode();
    }
    if (model.version() == lineup.candidate()) {
      return "on trial";
    }
    if (!model.promoted()) {
      return model.verdict().startsWith(Gate.ROLLED_BACK) ? "rolled back" : "held back";
    }
    boolean overtaken = model.version() <= lineup.newest() && model.version() != lineup.champion();
    return catalog.pinned().isPresent() && model.version() > current && !overtaken
        ? "waiting"
        : "replaced";
  }

  private static String size(int bytes) {
    return bytes < 1_000_000
        ? String.format(Locale.ROOT, "%.1f kB", bytes / 1e3)
        : String.format(Locale.ROOT, "%.1f MB", bytes / 1e6);
  }
}
