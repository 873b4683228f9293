package io.cobrastreams.format.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Coverage-guided fuzzing. An input that fails is left in target/fuzz, beside the log. */
class JazzerIT {
  // A count and not a time, so that a busy machine checks as much as an idle one.
  private static final int RUNS = Integer.getInteger("cobra.fuzz.runs", 10_000);

  // These look for what no reader does, and rewriting the JDK for them takes longer than the run.
  private static final String NEEDLESS_HOOKS =
      Stream.of(
              "ClojureLangHooks",
              "ExpressionLanguageInjection",
              "FilePathTraversal",
              "LdapInjection",
              "NamingContextLookup",
              "OsCommandInjection",
              "RegexInjection",
              "RegexRoadblocks",
              "ScriptEngineInjection",
              "ServerSideRequestForgery",
              "SqlInjection",
              "TemplateInjection",
              "UnsafeSanitizer",
              "XPathInjection",
              "XmlParserSsrfGuidance")
          .map(name -> "com.code_intelligence.jazzer.sanitizers." + name)
          .collect(joining(":"));

  @Test
  void noInputCrashesHangsOrFillsASmallHeap(@TempDir Path corpus)
      throws IOException, InterruptedException {
    Prerequisites.require(
        System.getProperty("os.name").equals("Linux")
            && System.getProperty("os.arch").equals("amd64"),
        "Linux on x86-64, for Jazzer");
    writeSeeds(corpus);
    Path folder = Files.createDirectories(Path.of("target", "fuzz"));
    Path log = folder.resolve("log");

    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + Target.class.getName(),
                "--instrumentation_includes=io.cobrastreams.**",
                "--custom_hook_includes=io.cobrastreams.**",
                "--disabled_hooks=" + NEEDLESS_HOOKS,
                "-seed=1",
                "-timeout=60",
                "-runs=" + RUNS,
                corpus.toString())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(jazzer.waitFor(300L + RUNS / 50, TimeUnit.SECONDS)).isTrue();
      String output = Files.readString(log, ISO_8859_1);
      assertThat(jazzer.exitValue()).as(output).isZero();
      assertThat(output).contains("Done " + RUNS + " runs");
    } finally {
      jazzer.destroyForcibly();
    }
  }

  private static void writeSeeds(Path corpus) throws IOException {
    for (Target target : Target.values()) {
      List<byte[]> seeds = target.seeds();
      for (int index = 0; index < seeds.size(); index++) {
        ByteBuffer input = ByteBuffer.allocate(1 + seeds.get(index).length);
        input.put((byte) target.ordinal()).put(seeds.get(index));
        Files.write(corpus.resolve(target + "-" + index), input.array());
      }
    }
  }
}
