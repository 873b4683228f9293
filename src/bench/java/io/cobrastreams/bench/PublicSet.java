package io.cobrastreams.bench;

import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;

/** A public data set under ../shared, with the options that a user would give it. */
record PublicSet(String file, List<String> words) {
  private static final String FOLDS = "--folds=";
  private static final String PANEL = "--label=y --time=time --entity=series --folds=1";

  /** A file under ../shared, and its options. */
  private static final List<String> LINES =
      List.of(
          "data/slump.csv --label=Compressive Strength (28-day)(Mpa) --ignore=No,SLUMP(cm),FLOW(cm)",
          "data/concrete.csv --label=Concrete compressive strength",
          "data/winequality-red.csv --label=quality",
          "data/winequality-white.csv --label=quality",
          "data/abalone.csv --label=Rings",
          "data/auto-mpg.csv --label=mpg --ignore=name",
          "tables/ramen.csv.gz --label=stars --ignore=top_ten --folds=2",
          "tables/employee-salaries.csv.gz --label=current_annual_salary --folds=2",
          "tables/used-cars.csv.gz --label=selling_price --folds=2",
          "tables/telco-churn.csv.gz --label=Churn --folds=2",
          "tables/segment.csv.gz --label=category --folds=2",
          "tables/adult.csv.gz --label=income --folds=2",
          "tables/bank-marketing.csv.gz --label=term deposit --ignore=duration --folds=2",
          "streams/bike-seoul.csv.gz --label=Rented Bike Count --time=time --label-delay=1h",
          "streams/metro-traffic.csv.gz --label=traffic_volume --time=time --label-delay=1d",
          "streams/beijing-air.csv.gz --label=PM2.5 --time=time --entity=station --label-delay=3h",
          "streams/vic-elec.csv.gz --label=Demand --time=time --label-delay=1d",
          "streams/nyc-flights.csv.gz --label=arr_delay --time=time --entity=origin --label-delay=6h",
          "streams/toulouse-bikes.csv.gz --label=bikes --time=time --entity=station --label-delay=30m",
          "streams/king-county.csv.gz --label=price --time=time --entity=zipcode --label-delay=7d",
          "streams/avocado.csv.gz --label=AveragePrice --time=time --entity=region --label-delay=7d",
          event("card-fraud", "fraud --task=classification", "card --by=terminal", "7d"),
          event("occupancy", "occupied --task=classification", "room", "1d"),
          event(
              "assistments", "correct --task=classification", "student --by=item --by=skill", "1s"),
          event("taxi-out", "taxi_out", "origin --by=carrier --by=dest --by=tail", "3h"),
          event("retail-returns", "returned --task=classification", "customer --by=product", "14d"),
          "panels/m4-hourly.csv.gz " + PANEL,
          "panels/epf-np.csv.gz " + PANEL,
          "panels/nn5.csv.gz " + PANEL,
          "panels/pasta.csv.gz " + PANEL,
          "panels/m4-weekly.csv.gz " + PANEL,
          "panels/hospital.csv.gz " + PANEL,
          "panels/car-parts.csv.gz " + PANEL);

  private static String event(String file, String label, String entity, String delay) {
    return "events/%s.csv.gz --label=%s --time=time --entity=%s --label-delay=%s --folds=2"
        .formatted(file, label, entity, delay);
  }

  static List<PublicSet> all() {
    return LINES.stream()
        .map(line -> List.of(line.split(" (?=--)")))
        .map(words -> new PublicSet(words.get(0), words.subList(1, words.size())))
        .toList();
  }

  static List<PublicSet> in(String folder) {
    return all().stream().filter(set -> set.file.startsWith(folder + "/")).toList();
  }

  String name() {
    return file.substring(file.indexOf('/') + 1, file.indexOf('.'));
  }

  List<Row> rows() {
    return RowFile.read(Path.of("../shared", file)).rows();
  }

  /** Returns the options of a fit. */
  String[] options() {
    return words.stream().filter(word -> !word.startsWith(FOLDS)).toArray(String[]::new);
  }

  TrainingSettings settings() {
    TrainingOptions options = new TrainingOptions();
    new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(options());
    return options.settings();
  }

  int folds() {
    String last = words.get(words.size() - 1);
    if (last.startsWith(FOLDS)) {
      return Integer.parseInt(last.substring(FOLDS.length()));
    }
    return settings().timeline().isPresent() ? 4 : 5;
  }

  /** Returns a row as a feature record has it. */
  static Row.Builder without(Row row, String... columns) {
    List<Integer> places = Stream.of(columns).map(row::indexOf).toList();
    Row.Builder rest = Row.builder();
    for (int cell = 0; cell < row.size(); cell++) {
      if (places.contains(cell)) {
        continue;
      }
      if (row.isNumber(cell)) {
        rest.number(row.name(cell), row.number(cell));
      } else if (!row.isMissing(cell)) {
        rest.text(row.name(cell), row.text(cell));
      }
    }
    return rest;
  }
}
