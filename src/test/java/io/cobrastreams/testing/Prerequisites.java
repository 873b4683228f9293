package io.cobrastreams.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/**
 * What some tests need beyond a JDK. Without it they are skipped, except in CI, where they fail.
 */
public final class Prerequisites {
  private Prerequisites() {}

  /** Returns a file of the reference data that lies beside the checkout. */
  public static Path shared(String name) {
    Path file = Path.of("..", "shared", name).toAbsolutePath().normalize();
    require(Files.exists(file), "../shared/" + name);
    return file;
  }

  /** Returns a program on the PATH. */
  public static Path program(String name) {
    Optional<Path> found =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name);
    return found.orElseThrow();
  }

  /** Returns the launcher of a release's own build. Its number is that of its model format. */
  public static Path release(int number) {
    String property = "cobra.release" + number;
    Path launcher = Path.of(System.getProperty(property, "")).toAbsolutePath();
    require(
        Files.isRegularFile(launcher),
        "the launcher of release %d: pass -D%s=\"$(src/build/release %d)\""
            .formatted(number, property, number));
    return launcher;
  }

  /** Ends the test unless what it needs is there. */
  public static void require(boolean present, String what) {
    if (present) {
      return;
    }
    if (Boolean.parseBoolean(System.getenv("CI"))) {
      fail("CI must provide " + what);
    }
    System.err.println("Skipped: this test needs " + what);
    abort("needs " + what);
  }
}
