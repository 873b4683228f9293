package io.cobrastreams.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The programs and tables that fits are compared on. What is not given is installed once. */
final class Baselines {
  private static final Path INSTALLED = Path.of("target/baselines");

  @Option(
      names = "--release",
      description = "bin/cobra of the first release. Default: built from Git.")
  private @Nullable Path release;

  @Option(
      names = "--catboost",
      description = "A Python with catboost and pandas. Default: installed by micromamba.")
  private @Nullable Path catboost;

  @Option(names = "--tables", description = "The folder of the tables, each as NAME.csv.gz.")
  private Path tables = Path.of("../shared/tables");

  @Option(names = "--table", description = "A pattern for the names of the sets to measure.")
  private Pattern table = Pattern.compile(".*");

  Path release(Workbench bench) throws Exception {
    return release != null ? release : Path.of(bench.execute("src/build/release", 1));
  }

  Path catboost(Workbench bench) throws Exception {
    if (catboost != null) {
      return catboost;
    }
    Path prefix = INSTALLED.resolve("catboost").toAbsolutePath();
    Path python = prefix.resolve("bin/python");
    if (!Files.exists(python)) {
      System.err.println("installing CatBoost");
      bench.execute(
          "micromamba", "create", "-y", "-p", prefix, "-c", "conda-forge", "catboost", "pandas");
    }
    return python;
  }

  boolean wants(String name) {
    return table.matcher(name).matches();
  }

  Path table(String name) {
    return tables.resolve(name + ".csv.gz");
  }
}
