package io.cobrastreams;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.cobrastreams.model.CobraModel;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final String ROOT = "io.cobrastreams.";
  private static final String GENERATED = ROOT + "avro..";
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.cobrastreams");

  @Test
  void packagesUseExactlyWhatTheGuideSays() throws IOException {
    Map<String, Set<String>> actual = new LinkedHashMap<>();
    PRODUCT.stream()
        .filter(type -> !top(type.getPackageName()).equals("avro"))
        .forEach(
            type -> {
              String own = top(type.getPackageName());
              Set<String> used = actual.computeIfAbsent(own, name -> new TreeSet<>());
              type.getDirectDependenciesFromSelf().stream()
                  .map(use -> use.getTargetClass().getBaseComponentType().getPackageName())
                  .filter(name -> name.startsWith(ROOT))
                  .map(ArchitectureTest::top)
                  .filter(name -> !name.equals(own) && !name.equals("avro"))
                  .forEach(used::add);
            });

    assertThat(actual).containsExactlyInAnyOrderEntriesOf(documentedUses());
  }

  @Test
  void noPackagesFormACycle() {
    slices().assignedFrom(new Layers()).should().beFreeOfCycles().check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "smile.., machine.tree",
    "org.apache.kafka.., streams topology catalog kafka broker cli monitor",
    "kafka.., broker",
    "com.google.protobuf.., format.protobuf",
    "com.squareup.., format.protobuf",
    "org.apache.parquet.., format.file",
    "com.fasterxml.aalto.., format.file",
    "ai.onnxruntime.., machine.imported",
    "picocli.., cli",
    "io.javalin.., http",
    "org.jfree.., evaluation.report"
  })
  void aLibraryStaysInItsPackages(String library, String users) {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            Arrays.stream(users.split(" ")).map(name -> ROOT + name + "..").toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PRODUCT);
  }

  @Test
  void consensusNeedsOnlyTheJdk() {
    classes()
        .that()
        .resideInAPackage(ROOT + "consensus")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(ROOT + "consensus", ROOT + "simd", "java..", "jdk..", "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void nothingUsesJavaSerialization() {
    noClasses()
        .that()
        .resideOutsideOfPackage(GENERATED)
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(ObjectInputStream.class, ObjectOutputStream.class)
        .check(PRODUCT);
  }

  /** Each package is a layer, and so are the facades, which use the packages below theirs. */
  private static final class Layers implements SliceAssignment {
    private static final Pattern FACADE =
        Pattern.compile(
            Pattern.quote(ROOT)
                + "streams\\.(Pipeline|Requirements|ServingModel|\\w+Topology)(\\$.*)?");

    @Override
    public SliceIdentifier getIdentifierOf(JavaClass type) {
      if (!type.getName().startsWith(ROOT)) {
        return SliceIdentifier.ignore();
      }
      if (type.isEquivalentTo(CobraModel.class)) {
        return SliceIdentifier.of("the public model");
      }
      boolean facade = FACADE.matcher(type.getName()).matches();
      return SliceIdentifier.of(facade ? "facades" : type.getPackageName());
    }

    @Override
    public String getDescription() {
      return "packages and facades";
    }
  }

  private static String top(String packageName) {
    return packageName.substring(ROOT.length()).split("\\.")[0];
  }

  /** Reads the table under "Packages": a package, its job, and the packages that it uses. */
  private static Map<String, Set<String>> documentedUses() throws IOException {
    String page = Files.readString(Path.of("CONTRIBUTING.md"));
    String section = page.split("## Packages")[1].split("\n## ")[0];
    Map<String, Set<String>> uses = new LinkedHashMap<>();
    for (String line : section.lines().filter(row -> row.startsWith("| `")).toList()) {
      String[] cells = line.split("\\|");
      uses.put(quoted(cells[1]).get(0), new TreeSet<>(quoted(cells[3])));
    }
    return uses;
  }

  private static List<String> quoted(String cell) {
    return Pattern.compile("`(\\w+)`").matcher(cell).results().map(name -> name.group(1)).toList();
  }
}
