package io.cobrastreams.bench;

import io.cobrastreams.evaluation.paper.Design;
import io.cobrastreams.evaluation.paper.PaperModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * What the parts share: sizes, a scratch folder, data, fitted models and ways to start processes.
 */
final class Workbench implements AutoCloseable {
  private final boolean smoke;
  private final boolean brief;
  private final Baselines baselines;
  private final int rounds;
  private final Path data;
  private final String python;
  private final Path folder = Files.createTempDirectory("cobra-bench");
  private @Nullable Workload real;

  Workbench(boolean smoke, boolean brief, int rounds, Path data, String python, Baselines baselines)
      throws IOException {
    this.brief = brief;
    this.baselines = baselines;
    this.smoke = smoke;
    this.rounds = rounds;
    this.data = data;
    this.python = python;
  }

  int rounds() {
    return rounds;
  }

  boolean isSmoke() {
    return smoke;
  }

  /** Returns a size, or in a smoke run a fiftieth of it. */
  int size(int full) {
    return smoke ? Math.max(1, full / 50) : full;
  }

  /** Returns a size that the system property bench.NAME may set. */
  int size(String name, int full) {
    String given = System.getProperty("bench." + name);
    return given == null ? size(full) : Integer.parseInt(given);
  }

  /** Returns a round's share of the records that go from broker to broker in all. */
  int recordsPerRound(int all) {
    return size(all / (brief ? 10 : 1) / Math.max(3, rounds));
  }

  Baselines baselines() {
    return baselines;
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /** Returns the real data, and the default model of it. */
  Workload real() {
    if (real == null) {
      List<Row> rows = Records.read(data);
      Workload fitted = new Workload(csv("real", rows), file("real.cobra"));
      String label = rows.get(0).name(rows.get(0).size() - 1);
      new Trainer(TrainingSettings.forLabel(label).build()).train(rows).save(fitted.model());
      real = fitted;
    }
    return real;
  }

  /** Returns rows of 20 features, and the default model of them, fitted in a heap of 2 GB. */
  Workload synthetic(int rows) throws Exception {
    String name = "synthetic-" + rows;
    Workload workload = new Workload(file(name + ".csv"), file(name + ".cobra"));
    if (!Files.exists(workload.model())) {
      System.err.println("fitting " + rows + " rows");
      csv(name, syntheticRows(rows, 1));
      try (Child fit =
          cobra("-Xmx2g", "train", workload.rows(), "--label=y", "--output", workload.model())) {
        fit.finish();
      }
    }
    return workload;
  }

  /** Draws rows of the one model in the paper that has 20 features. */
  static List<Row> syntheticRows(int count, long seed) {
    return PaperModel.M5.rows(Design.CORRELATED, count, seed);
  }

  Path csv(String name, List<Row> rows) {
    List<String> lines = new ArrayList<>();
    Row first = rows.get(0);
    lines.add(
        IntStream.range(0, first.size()).mapToObj(first::name).collect(Collectors.joining(",")));
    for (Row row : rows) {
      lines.add(
          IntStream.range(0, row.size())
              .mapToObj(cell -> Double.toString(row.number(cell)))
              .collect(Collectors.joining(",")));
    }
    try {
      return Files.write(file(name + ".csv"), lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts the packaged product as a user does. */
  Child cobra(String javaOptions, Object... arguments) throws IOException {
    return launch(Path.of(System.getProperty("cobra.launcher")), javaOptions, arguments);
  }

  /** Starts any build of the product. */
  Child launch(Path launcher, String javaOptions, Object... arguments) throws IOException {
    ProcessBuilder command = command(List.of(launcher.toString()), arguments);
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command.environment().merge("COBRA_JAVA_OPTS", javaOptions, (given, own) -> given + " " + own);
    return start(command);
  }

  Child java(List<String> options, Class<?> main, Object... arguments) throws IOException {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(options);
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    return start(command(words, arguments));
  }

  /** Starts a script whose libraries start no threads of their own: it asks for what it is due. */
  Child python(String script, Object... arguments) throws IOException {
    ProcessBuilder command =
        command(List.of(python, "-B", "src/bench/python/" + script), arguments);
    // On a processor newer than itself, OpenBLAS falls back on SSE unless it is told better.
    if (Processor.hasAvx2()) {
      String kernels = Processor.hasAvx512() ? "SkylakeX" : "Haswell";
      command.environment().put("OPENBLAS_CORETYPE", kernels);
    }
    command.environment().put("OMP_NUM_THREADS", "1");
    command.environment().put("OPENBLAS_NUM_THREADS", "1");
    return start(command);
  }

  /** Runs any program to its end, and returns its last line. */
  String execute(Object program, Object... arguments) throws Exception {
    try (Child child = start(command(List.of(program.toString()), arguments))) {
      return child.finish();
    }
  }

  private static ProcessBuilder command(List<String> program, Object... arguments) {
    List<String> words = new ArrayList<>(program);
    List.of(arguments).forEach(argument -> words.add(argument.toString()));
    return new ProcessBuilder(words);
  }

  private Child start(ProcessBuilder command) throws IOException {
    return new Child(command, Files.createTempFile(folder, "process", ".log"));
  }

  @Override
  public void close() {
    List<ProcessHandle> ours = ProcessHandle.current().descendants().toList();
    ours.forEach(ProcessHandle::destroyForcibly);
    ours.forEach(process -> process.onExit().join());
    FileUtils.deleteQuietly(folder.toFile());
  }
}
