package io.cobrastreams.evaluation.paper;

import io.cobrastreams.evaluation.Fold;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.evaluation.Steps;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.evaluation.Trial;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The paper's study of random cuts on model 12: its COBRA is fitted many times to the same rows,
 * with k drawn uniformly, and the predictions are combined.
 *
 * @param cuts every single fit
 * @param ofMean for each replication, the error of the cuts' mean prediction
 * @param ofMedian for each replication, the error of their median prediction
 */
public record CutStudy(List<CutError> cuts, double[] ofMean, double[] ofMedian) {
  static final double PUBLISHED_SINGLE = 0.3124;
  private static final double PUBLISHED_MEAN = 0.2306;
  private static final double PUBLISHED_MEDIAN = 0.2184;
  private static final Experiment EXPERIMENT = new Experiment(PaperModel.M12, Design.UNIFORM);

  /** The share k/n of the rows that fitted the machines, and the test error that came of it. */
  public record CutError(double share, double error) {}

  static CutStudy run(TrainingSettings settings, int replications, int cutsEach, Steps steps) {
    CutStudy study =
        new CutStudy(new ArrayList<>(), new double[replications], new double[replications]);
    Random random = new Random(settings.seed());
    for (int i = 0; i < replications; i++) {
      Fold fold = EXPERIMENT.draw(settings.seed(), i);
      int rows = fold.training().size();
      List<List<Guess>> guesses = new ArrayList<>();
      for (int cut = 0; cut < cutsEach; cut++) {
        int k = random.nextInt(Trainer.MIN_ROWS, rows - Trainer.MIN_ROWS + 1);
        double share = (double) k / rows;
        TrainingSettings own =
            settings.toBuilder().preset(Preset.PAPER).cut(share).seed(random.nextLong()).build();
        CobraModel model = new Trainer(own).train(fold.training());
        guesses.add(new Trial(model, fold.test()).cobra());
        study.cuts.add(new CutError(share, error(guesses.subList(cut, cut + 1), Statistics::mean)));
        steps.finished("random cuts");
      }
      study.ofMean[i] = error(guesses, Statistics::mean);
      study.ofMedian[i] = error(guesses, values -> Statistics.quantile(values, 0.5));
    }
    return study;
  }

  private static double error(List<List<Guess>> cuts, ToDoubleFunction<double[]> combine) {
    double[] errors = new double[cuts.get(0).size()];
    for (int row = 0; row < errors.length; row++) {
      errors[row] = cuts.get(0).get(row).label() - combine.applyAsDouble(values(cuts, row));
    }
    return Statistics.meanSquare(errors);
  }

  private static double[] values(List<List<Guess>> cuts, int row) {
    return cuts.stream().mapToDouble(guesses -> guesses.get(row).value()).toArray();
  }

  int cutsEach() {
    return cuts.size() / ofMean.length;
  }

  /** Returns, for each replication, the mean error of its single cuts. */
  double[] ofSingle() {
    return IntStream.range(0, ofMean.length)
        .mapToObj(i -> cuts.subList(i * cutsEach(), (i + 1) * cutsEach()))
        .mapToDouble(own -> Statistics.mean(own.stream().mapToDouble(CutError::error).toArray()))
        .toArray();
  }

  public Table table() {
    return new Table(
        List.of("Prediction of", "Published", "Paper preset", "Ratio"),
        List.of(
            List.of(
                line("one cut", PUBLISHED_SINGLE, ofSingle()),
                line("the cuts' mean", PUBLISHED_MEAN, ofMean),
                line("the cuts' median", PUBLISHED_MEDIAN, ofMedian))));
  }

  private static List<String> line(String name, double published, double[] errors) {
    return List.of(
        name,
        Numbers.fixed(published, 4),
        Numbers.estimate(errors),
        Numbers.fixed(Statistics.mean(errors) / published, 2));
  }
}
