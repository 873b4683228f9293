package io.cobrastreams.promotion;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.ImportedMachines;

/**
 * Judges a candidate against a file that is served as it was imported, and so has no validation.
 */
final class OverImport {
  private OverImport() {}

  /** A candidate that holds the file has weighed it against the other machines already. */
  static Verdict judge(CobraModel candidate, Served serving) {
    boolean holdsIt = ImportedMachines.succeeds(candidate, serving.model());
    return new Verdict(
        holdsIt,
        "Model %s is served as it was imported%s"
            .formatted(
                serving.version(),
                holdsIt ? ", and has no interval." : ", and this one lacks it."));
  }
}
