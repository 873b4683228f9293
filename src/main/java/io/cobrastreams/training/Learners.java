package io.cobrastreams.training;

import java.util.List;

/** The machines that can be asked for by name. */
final class Learners {
  private Learners() {}

  static List<String> defaults(TrainingSettings.Preset preset) {
    return switch (preset) {
      case PAPER -> List.of("lasso", "ridge", "knn", "tree", "forest");
      case DEFAULT -> List.of("lasso", "ridge", "extra-trees", "boosting", "kernel");
    };
  }

  static String checkedName(String name) {
    return name.strip();
  }
}
