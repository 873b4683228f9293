package io.cobrastreams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.Prerequisites;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.commons.io.IOUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A project outside the checkout, made of what docs/java-api.md shows. */
class LibraryIT {
  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>example</groupId><artifactId>%s</artifactId><version>1</version>
        <packaging>pom</packaging>
        %s
      </project>
      """;
  private static final List<String> HOSTS_OWN =
      List.of("logback-classic", "logback-core", "kafka-streams-test-utils");

  @TempDir private static Path folder;
  private static List<String> resolved;

  /** Asks Maven what a user gets. In one reactor with our POM, nothing need be installed. */
  @BeforeAll
  static void resolve() throws Exception {
    String maven = Prerequisites.program("mvn").toString();
    Files.copy(
        Path.of("pom.xml"), Files.createDirectory(folder.resolve("ours")).resolve("pom.xml"));
    Files.writeString(
        Files.createDirectory(folder.resolve("host")).resolve("pom.xml"),
        POM.formatted("host", "<dependencies>" + blocks("xml").get(0) + "</dependencies>"));
    Files.writeString(
        folder.resolve("pom.xml"),
        POM.formatted("both", "<modules><module>ours</module><module>host</module></modules>"));
    String tree = "org.apache.maven.plugins:maven-dependency-plugin:3.9.0:tree";
    run(maven, "-B", "-q", "-Dquick", tree, "-DoutputFile=tree.txt");
    resolved =
        Files.readAllLines(folder.resolve("host/tree.txt")).stream()
            .skip(1)
            .map(line -> line.split(":")[1])
            .toList();
  }

  @Test
  void aUserGetsAtMost35JarsAndNoLoggingBackEnd() {
    assertThat(resolved)
        .contains("cobra-streams", "kafka-streams")
        .hasSizeLessThanOrEqualTo(35)
        .noneMatch(jar -> jar.matches(".*(logback|log4j|slf4j-(?!api)).*"));
  }

  @Test
  void theExamplesRunOnThoseJarsAloneAndTheHostKeepsItsLog() throws Exception {
    List<String> code = blocks("java");
    Path examples = folder.resolve("Examples.java");
    Files.writeString(
        examples,
        code.get(0)
            + "class Examples {\n"
            + String.join("", code.subList(1, code.size()))
            + IOUtils.resourceToString("/io/cobrastreams/library/MoreExamples.java.txt", UTF_8)
            + "}");
    Path host = folder.resolve("Host.java");
    Files.writeString(
        host, IOUtils.resourceToString("/io/cobrastreams/library/Host.java.txt", UTF_8));
    String[] arguments = {"-proc:none", "-cp", classPath(), examples.toString(), host.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();

    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String output = run(java, "-XX:TieredStopAtLevel=1", "-cp", classPath(), "Host", broker());

    assertThat(output).contains("INFO host -- A line of the host's own", "class large");
    Map<String, Double> results =
        output
            .lines()
            .filter(line -> line.startsWith("result "))
            .map(line -> line.split(" "))
            .collect(Collectors.toMap(words -> words[1], words -> Double.valueOf(words[2])));
    assertThat(results)
        .containsKeys("file", "driver", "time", "store", "plug-in", "stream")
        .allSatisfy((example, price) -> assertThat(price).isCloseTo(212, within(6.0)));
  }

  private static String broker() {
    Cluster cluster = TestBroker.cluster();
    try (Admin admin = Preflight.connect(cluster)) {
      Stream<String> topics = Stream.of("houses", "prices", "houses.training");
      Futures.await(
          admin.createTopics(topics.map(name -> new NewTopic(name, 1, (short) 1)).toList()).all());
    }
    return cluster.bootstrapServers();
  }

  /** Returns the product, the resolved jars and the host's own, out of this test's class path. */
  private static String classPath() {
    List<String> entries = new ArrayList<>(List.of(folder.toString()));
    Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> !entry.contains("test-classes") && !entry.contains("src/test"))
        .filter(entry -> !entry.endsWith(".jar") || isWanted(Path.of(entry)))
        .forEach(entries::add);
    return String.join(File.pathSeparator, entries);
  }

  private static boolean isWanted(Path jar) {
    return Stream.concat(resolved.stream(), HOSTS_OWN.stream())
        .anyMatch(name -> jar.getFileName().toString().matches(Pattern.quote(name) + "-\\d.*"));
  }

  private static List<String> blocks(String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Path.of("docs", "java-api.md")))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static String run(String... command) throws Exception {
    Path log = Files.createTempFile(folder, "output", ".log");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    process.waitFor(5, TimeUnit.MINUTES);
    int status = process.destroyForcibly().waitFor();
    String output = Files.readString(log);
    assertThat(status).as(output).isZero();
    return output;
  }
}
