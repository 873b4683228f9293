package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two shell scripts, with stand-ins for Java and Maven that tell how they were called. */
class LauncherIT {
  private static final String LAUNCHER = System.getProperty("cobra.launcher");

  @TempDir Path folder;

  @Test
  void aMissingOrOldJavaIsNamed() throws Exception {
    assertThat(Launched.run(folder, Map.of("JAVA_HOME", folder.toString()), LAUNCHER).err())
        .contains("has no bin/java");
    for (String version : List.of("1.8.0_402", "11.0.2")) {
      Cobra.Result old = Launched.run(folder, Map.of("JAVA_HOME", java(version)), LAUNCHER);
      assertThat(old.err()).containsPattern("is Java (8|11)\\. Install Java 17");
      assertThat(old.status()).isEqualTo(1);
    }
  }

  @Test
  void argumentsOptionsAndPlugInsReachJavaUnchanged() throws Exception {
    Map<String, String> variables =
        Map.of(
            "JAVA_HOME",
            java("25-ea"),
            "COBRA_JAVA_OPTS",
            "-Xmx1g -Da=*",
            "COBRA_CLASSPATH",
            "my jars/*");
    List<String> words =
        Launched.run(folder, variables, LAUNCHER, "a b", "*", "").out().lines().toList();
    assertThat(words)
        .contains("--enable-native-access=ALL-UNNAMED", "-Xmx1g", "-Da=*")
        .anyMatch(word -> word.endsWith("/plugins/*:my jars/*"))
        .endsWith(Main.class.getName(), "a b", "*", "");
  }

  @Test
  void theCheckoutBuildsOnlyWhenTheBuildIsMissingOrStale() throws Exception {
    Path checkout = folder.resolve("my checkout");
    for (String part : List.of("schemas", "src/build", "src/main")) {
      Files.createDirectories(checkout.resolve(part));
    }
    Path source = Files.createFile(checkout.resolve("src/main/A.java"));
    Files.createFile(checkout.resolve("pom.xml"));
    Path cobra =
        Files.copy(Path.of("cobra"), checkout.resolve("cobra"), StandardCopyOption.COPY_ATTRIBUTES);
    script(
        folder.resolve("tools/mvn"),
        """
        if [ -s src/main/A.java ]; then echo 'A.java does not compile'; exit 1; fi
        mkdir -p target/dist/v/lib target/dist/v/bin && cd target/dist/v
        touch lib/cobra-streams-1.jar; echo 'echo "ran $1"' >bin/cobra; chmod +x bin/cobra""");
    Map<String, String> path =
        Map.of("PATH", folder.resolve("tools") + ":" + System.getenv("PATH"));

    Cobra.Result first = Launched.run(folder, path, cobra, "a b");
    assertThat(first.out()).isEqualTo("ran a b\n");
    assertThat(first.err()).startsWith("Building");
    assertThat(Launched.run(folder, path, cobra, "again"))
        .isEqualTo(new Cobra.Result(0, "ran again\n", ""));

    Files.writeString(source, "oops");
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(2)));
    Cobra.Result broken = Launched.run(folder, path, cobra);
    assertThat(broken.err()).contains("A.java does not compile", "The build failed");
    assertThat(broken.status()).isEqualTo(1);
  }

  private String java(String version) throws IOException {
    script(
        folder.resolve("a jdk/bin/java"),
        """
        if [ "$1" = -version ]; then echo 'openjdk version "VERSION" 2024-01-16' >&2; exit; fi
        printf '%s\\n' "$@"
        """
            .replace("VERSION", version));
    return folder.resolve("a jdk").toString();
  }

  private static void script(Path file, String body) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, "#!/bin/sh\n" + body + "\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }
}
