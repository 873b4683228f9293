package io.cobrastreams.promotion;

import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.ImportedMachines;

/**
 * Judges a candidate against a file that is served as it was imported, where no labels compare
 * them.
 */
final class OverImport {
  private OverImport() {}

  /** A candidate with the file among its machines has weighed it against the others already. */
  static Verdict judge(CobraModel candidate, Served serving) {
    boolean weighedIt =
        ImportedMachines.succeeds(candidate, serving.model())
            && ImportedFile.in(candidate.schema()).stream()
                .map(ImportedFile::name)
                .anyMatch(candidate.machines()::contains);
    return new Verdict(
        weighedIt,
        "Model %s is served as it was imported, and %s."
            .formatted(
                serving.version(), weighedIt ? "has no interval" : "is no machine of this one"));
  }
}
