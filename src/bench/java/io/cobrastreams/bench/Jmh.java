package io.cobrastreams.bench;

import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One benchmark method. Each run is a new JVM, so the spread over rounds includes the compiler's.
 */
final class Jmh {
  /** The property that is true where the Vector API is meant to be off. */
  static final String SCALAR = "bench.scalar";

  private final ChainedOptionsBuilder options;

  Jmh(Workbench bench, Class<?> type, String method, Map<String, ?> parameters) {
    TimeValue iteration = TimeValue.milliseconds(bench.size(1000));
    options =
        new OptionsBuilder()
            .include(Pattern.quote(type.getName() + "." + method) + "$")
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.MICROSECONDS)
            .forks(1)
            .warmupIterations(3)
            .warmupTime(iteration)
            .measurementIterations(2)
            .measurementTime(iteration)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            // Even when silent, JMH passes on what its JVMs print, which would land among the
            // tables.
            .output(bench.file("jmh.log").toString());
    parameters.forEach((name, value) -> options.param(name, value.toString()));
  }

  Jmh threads(int count) {
    // With every core busy, the compiler takes longer.
    options.threads(count).warmupIterations(3 * count);
    return this;
  }

  /** Starts the JVM with other options, and so without the Vector API. */
  Jmh scalar() {
    options.jvmArgs("-D" + SCALAR + "=true");
    return this;
  }

  /** For a method that takes seconds, and so is compiled during its first call. */
  Jmh slow() {
    options.warmupIterations(1).measurementIterations(1);
    return this;
  }

  RunResult run() throws RunnerException {
    return new Runner(options.build()).runSingle();
  }

  /** Returns what runs the method and gives the microseconds that a call takes on its thread. */
  Callable<Double> micros() {
    return () -> run().getPrimaryResult().getScore();
  }
}
