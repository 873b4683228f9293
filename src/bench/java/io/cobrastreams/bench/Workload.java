package io.cobrastreams.bench;

import io.cobrastreams.model.CobraModel;
import java.nio.file.Path;

/** A CSV file of numeric rows, the label last, and the file of the default model fitted to it. */
record Workload(Path rows, Path model) {
  CobraModel load() {
    return CobraModel.load(model);
  }
}
