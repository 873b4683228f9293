package io.cobrastreams.training;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.model.stored.ModelFiles;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The machines that the user asked for.
 *
 * @param named none for the default ones, which the files then join
 * @param files the imported ones, read once so that every refit has the same
 * @param inherited whether the files were published, not named, and so must not stop a fit
 */
record MachineChoice(List<String> named, List<ImportedFile> files, boolean inherited) {
  static final MachineChoice DEFAULT = new MachineChoice(List.of(), List.of(), false);

  /** The entry among a fit's settings that hands a published file on to the next fit. */
  static final String INHERITED = "published";

  private static final String THE_DEFAULT = "default";

  static MachineChoice of(List<String> given) {
    TrainingSettings.require(
        given.size() <= TrainingSettings.MAX_MACHINES, "machines has a limit of 32", given.size());
    TrainingSettings.require(
        given.stream().map(Names::key).distinct().count() == given.size(),
        "machines must name each machine once",
        String.join(",", given));
    List<String> names = given.stream().map(String::strip).toList();
    List<String> paths = names.stream().filter(MachineChoice::isFile).toList();
    boolean besideDefault =
        names.contains(THE_DEFAULT) && !Learners.hasPlugIn(List.of(THE_DEFAULT));
    TrainingSettings.require(
        !besideDefault || paths.size() == names.size() - 1,
        "machines can have only file:PATH beside default",
        String.join(",", given));
    List<String> named =
        besideDefault
            ? List.of()
            : names.stream().map(name -> isFile(name) ? name : Learners.checkedName(name)).toList();
    return new MachineChoice(named, paths.stream().map(MachineChoice::read).toList(), false);
  }

  static boolean isFile(String machine) {
    return machine.startsWith(ImportedFile.PREFIX);
  }

  private static ImportedFile read(String machine) {
    String path = SeenClaim.pathOf(machine);
    TrainingSettings.require(!path.isBlank(), "machines must have a path after file:", machine);
    byte[] bytes = ModelFiles.read(Path.of(path));
    try {
      return new ImportedFile(machine, bytes);
    } catch (CobraException e) {
      throw new CobraException(path + ": " + e.getMessage(), e);
    }
  }

  /** Returns the names of all machines, given those of the default ones. */
  List<String> among(List<String> defaults) {
    return Stream.concat(
            (named.isEmpty() ? defaults : named).stream(), files.stream().map(ImportedFile::name))
        .distinct()
        .toList();
  }

  /** Names the files' content, so that a trainer refits when it starts with a changed one. */
  String checksums() {
    return files.stream()
        .map(file -> HexFormat.of().toHexDigits(Arrays.hashCode(file.bytes())))
        .collect(Collectors.joining(","));
  }

  /** Tells whether a machine learns from a column, or an imported one reads it. */
  boolean needs(String column) {
    return named.isEmpty()
        || Learners.carriedColumns(named).size()
            < named.stream().filter(name -> !isFile(name)).count()
        || files.stream().anyMatch(file -> file.reads(column));
  }

  /** Tells whether an imported model predicts classes, and at least so many. */
  boolean hasClasses(int count) {
    return files.stream().anyMatch(file -> file.model().classes().size() >= Math.max(2, count));
  }
}
