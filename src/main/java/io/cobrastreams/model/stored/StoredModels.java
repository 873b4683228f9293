package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredClasses;
import io.cobrastreams.avro.StoredCut;
import io.cobrastreams.avro.StoredInterval;
import io.cobrastreams.avro.StoredLopsided;
import io.cobrastreams.avro.StoredModel;
import io.cobrastreams.avro.StoredNote;
import io.cobrastreams.avro.StoredRepeats;
import io.cobrastreams.avro.StoredReport;
import io.cobrastreams.avro.StoredScore;
import io.cobrastreams.avro.StoredTarget;
import io.cobrastreams.avro.StoredTime;
import io.cobrastreams.consensus.AsymmetricInterval;
import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Interval;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Repeats;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.model.Classifier;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.Estimator;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.FittedModel;
import io.cobrastreams.model.GapWidening;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Predictor;
import io.cobrastreams.model.Regressor;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.model.Uncalibrated;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Maps a fit to its Avro record and back. */
final class StoredModels {
  private StoredModels() {}

  static StoredModel store(ModelContent content) {
    FittedModel fit = content.fit();
    GapWidening gaps =
        fit.predictor() instanceof Regressor regressor ? regressor.gaps : GapWidening.NONE;
    return new StoredModel(
        fit.schema().label(),
        fit.schema().features().stream().map(StoredFeatures::store).toList(),
        fit.schema().carried(),
        fit.predictor().median,
        fit.predictor() instanceof Regressor regressor
            ? regressor.cuts.stream().map(StoredModels::store).toList()
            : List.of(),
        store(fit.report()),
        fit.historySpec() == null
            ? null
            : StoredHistories.store(fit.historySpec(), content.labels()),
        fit.schema().mostGaps(),
        gaps.complete(),
        Packed.of(gaps.factors()),
        Packed.of(gaps.shifts()),
        fit.predictor() instanceof Classifier classifier
            ? StoredClassifiers.store(classifier)
            : null,
        fit.explanations() == null ? null : StoredExplanations.store(fit.explanations()),
        fit.schema().missingValues().stored(),
        fit.predictor() instanceof Regressor regressor ? StoredScales.store(regressor) : null,
        StoredImports.store(fit.schema()));
  }

  private static StoredCut store(Estimator cut) {
    Interval interval = cut.interval;
    Repeats repeats = cut.repeats;
    return new StoredCut(
        cut.ensemble.machines().stream().map(StoredMachines::store).toList(),
        Arrays.stream(cut.blend.weights()).boxed().toList(),
        Packed.of(cut.matrix.outputs()),
        Packed.of(cut.matrix.labels()),
        Packed.of(cut.errors),
        cut.rule.epsilon(),
        cut.rule.quorum(),
        StoredTarget.valueOf(cut.rule.target().name()),
        cut.rule.shrinkage(),
        new StoredInterval(
            interval.meanError(),
            interval.priorWeight(),
            interval.isolatedError(),
            interval.damped(),
            interval.multiplier(),
            interval.nonNegative(),
            interval.asymmetric() == null ? null : store(interval.asymmetric())),
        new StoredRepeats(
            Packed.of(repeats.keys()),
            Packed.of(repeats.counts()),
            Packed.of(repeats.means()),
            repeats.shrinkage()),
        cut.ensemble.encoding() == null ? null : StoredEncodings.store(cut.ensemble.encoding()));
  }

  private static StoredLopsided store(AsymmetricInterval l) {
    return new StoredLopsided(
        l.power(), l.shift(), l.errorPerLevel(), l.priorWeight(), l.below(), l.above());
  }

  private static StoredReport store(FitReport report) {
    return new StoredReport(
        report.rows(),
        report.skippedRows(),
        store(report.leftOut()),
        report.warnings(),
        store(report.settings()),
        report.machines().stream()
            .map(m -> new StoredScore(m.name(), m.error(), m.weight()))
            .toList(),
        store(report.failedMachines()),
        report.error(),
        report.calibration().epsilons(),
        report.calibration().risks());
  }

  private static List<StoredNote> store(Map<String, String> notes) {
    return notes.entrySet().stream().map(e -> new StoredNote(e.getKey(), e.getValue())).toList();
  }

  static ModelContent restore(StoredModel model) {
    if (model.getCuts().isEmpty() && model.getClasses() == null && model.getImports().size() == 1) {
      return new ModelContent(
          Uncalibrated.of(StoredImports.file(model.getImports().get(0))), HistorySnapshot.EMPTY);
    }
    List<Feature> features = model.getFeatures().stream().map(StoredFeatures::restore).toList();
    StoredClasses classes = model.getClasses();
    Label label =
        new Label(
            model.getLabel(),
            classes == null ? null : new Classes(classes.getNames()),
            MissingValues.ofStored(model.getMissingValues()));
    StoredTime time = model.getTime();
    HistorySnapshot labels = time == null ? HistorySnapshot.EMPTY : StoredHistories.labels(time);
    HistorySpec historySpec = time == null ? null : StoredHistories.restore(time, label, labels);
    FeatureSchema schema =
        new FeatureSchema(model.getLabel(), features, model.getCarried(), model.getMostGaps())
            .withMissingValues(label.missing())
            .withComputed(StoredImports.restore(model.getImports()))
            .withDerived(historySpec == null ? 0 : historySpec.derivedNames().size());
    GapWidening gaps =
        new GapWidening(
            model.getCompleteFactor(),
            Packed.doubles(model.getGapFactors()),
            Packed.doubles(model.getGapShifts()));
    Regressor.Scale scale = StoredScales.restore(model.getScale(), historySpec, schema);
    Predictor predictor =
        classes == null
            ? new Regressor(
                IntStream.range(0, model.getCuts().size())
                    .mapToObj(
                        cut ->
                            cut(
                                model.getCuts().get(cut),
                                schema,
                                scale.errors().scaling(),
                                StoredScales.spreads(model.getScale(), cut),
                                historySpec != null && !historySpec.isReleased()))
                    .toList(),
                model.getMedian(),
                gaps,
                scale)
            : StoredClassifiers.restore(classes, schema, model.getMedian());
    FittedModel fit =
        new FittedModel(
            schema,
            predictor,
            report(model.getReport(), predictor.rule()),
            historySpec,
            model.getExplanation() == null
                ? null
                : StoredExplanations.restore(model.getExplanation(), schema, historySpec));
    return new ModelContent(fit, labels);
  }

  private static Estimator cut(
      StoredCut cut, FeatureSchema schema, Scaling scaling, double[] spreads, boolean guarded) {
    Rule.Target target = Rule.Target.valueOf(cut.getTarget().name());
    StoredInterval interval = cut.getInterval();
    StoredRepeats repeats = cut.getRepeats();
    Matrix matrix =
        new Matrix(Packed.doubles(cut.getMatrix()), Packed.doubles(cut.getLabels()), spreads);
    Blend blend = new Blend(cut.getWeights().stream().mapToDouble(Double::doubleValue).toArray());
    return new Estimator(
        new Ensemble(
            cut.getMachines().stream().map(m -> StoredMachines.restore(m, schema)).toList(),
            cut.getEncoding() == null
                ? null
                : StoredEncodings.restore(cut.getEncoding(), schema.layout()),
            scaling),
        matrix,
        Packed.doubles(cut.getErrors()),
        guarded && target == Rule.Target.RECENT_RESIDUALS ? blend.guarded(matrix) : blend,
        new Rule(cut.getEpsilon(), cut.getQuorum(), target, cut.getShrinkage()),
        new Interval(
            interval.getMeanError(),
            interval.getCaution(),
            interval.getLonelyError(),
            interval.getDamped(),
            interval.getMultiplier(),
            interval.getNonNegative(),
            interval.getLopsided() == null ? null : asymmetric(interval.getLopsided())),
        new Repeats(
            Packed.longs(repeats.getKeys()),
            Packed.doubles(repeats.getCounts()),
            Packed.doubles(repeats.getMeans()),
            repeats.getShrinkage()));
  }

  private static AsymmetricInterval asymmetric(StoredLopsided l) {
    return new AsymmetricInterval(
        l.getPower(),
        l.getShift(),
        l.getErrorPerLevel(),
        l.getPriorWeight(),
        l.getBelow(),
        l.getAbove());
  }

  private static FitReport report(StoredReport report, Rule rule) {
    return new FitReport(
        report.getRows(),
        report.getSkippedRows(),
        notes(report.getLeftOut()),
        List.copyOf(report.getWarnings()),
        notes(report.getSettings()),
        report.getMachines().stream()
            .map(m -> new FitReport.MachineScore(m.getName(), m.getError(), m.getWeight()))
            .toList(),
        notes(report.getFailedMachines()),
        report.getError(),
        new FitReport.Calibration(
            rule.epsilon(),
            rule.quorum(),
            rule.target().correctsBlend(),
            rule.shrinkage(),
            List.copyOf(report.getEpsilons()),
            report.getRisks().stream().map(List::copyOf).toList()));
  }

  private static Map<String, String> notes(List<StoredNote> stored) {
    Map<String, String> notes = new LinkedHashMap<>();
    stored.forEach(note -> notes.put(note.getName(), note.getText()));
    return Collections.unmodifiableMap(notes);
  }
}
