package io.cobrastreams.evaluation;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.List;
import java.util.stream.IntStream;

/** The test error of the paper's COBRA at each share of rows that fits the machines. */
public record CutCurve(double[] shares, double[] errors, int folds) {
  // Enough for a steady curve; large files then cost one fold's fits, and not all folds'.
  private static final int TEST_ROWS = 500;
  private static final int MOST_FOLDS = 10;

  public static CutCurve measure(TrainingSettings settings, List<Fold> all, Progress progress) {
    int wanted = (int) Math.ceil((double) TEST_ROWS / all.get(0).test().size());
    List<Fold> folds = all.stream().limit(Math.min(wanted, MOST_FOLDS)).toList();
    double[] shares = IntStream.rangeClosed(1, 9).mapToDouble(tenths -> tenths / 10.0).toArray();
    double[] errors = new double[shares.length];
    Steps steps = new Steps(progress, shares.length);
    for (int i = 0; i < shares.length; i++) {
      errors[i] = error(settings.toBuilder().preset(Preset.PAPER).cut(shares[i]).build(), folds);
      steps.finished("cut at " + Numbers.fixed(shares[i], 1));
    }
    return new CutCurve(shares, errors, folds.size());
  }

  private static double error(TrainingSettings settings, List<Fold> folds) {
    Tally tally = new Tally();
    for (Fold fold : folds) {
      CobraModel model = new Trainer(settings).train(fold.training());
      tally.add(
          new Trial(model, Trial.testable(fold.test(), List.of(model), bad -> {})).cobra(), 0);
    }
    return tally.meanSquaredError();
  }
}
