package io.cobrastreams.evaluation;

import static java.util.Objects.requireNonNull;

import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Every contender's guesses at the same test rows, and what could not be tested. */
public final class Scoreboard {
  private final Map<Contender, Tally> tallies = new LinkedHashMap<>();
  private final List<BadRecordException> refusals = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Contender ours;

  /** Starts with no guesses. The others are compared with {@code ours}. */
  Scoreboard(Contender ours) {
    this.ours = ours;
  }

  /** Returns the guesses of the COBRA that is being tested. */
  public Tally ours() {
    return tally(ours);
  }

  void add(Contender contender, List<Guess> fold, double fitSeconds) {
    tallies.computeIfAbsent(contender, unused -> new Tally()).add(fold, fitSeconds);
  }

  void refuse(BadRecordException refusal) {
    refusals.add(refusal);
  }

  void noteFailures(CobraModel model) {
    model
        .report()
        .failedMachines()
        .forEach((name, why) -> warnings.add("Machine " + Cells.quote(name) + " failed: " + why));
  }

  /** Drops the machines that sat out a fold, whose errors would not compare with the others'. */
  void close() {
    if (ours().rows() == 0) {
      throw new CobraException(
          "No row could be tested. The first: " + refusals.get(0).getMessage());
    }
    tallies
        .entrySet()
        .removeIf(line -> missesFolds(line.getKey(), line.getValue(), ours().folds()));
    if (!refusals.isEmpty()) {
      warnings.add(
          Wording.count(refusals.size(), "row")
              + " could not be tested. The first: "
              + refusals.get(0).getMessage());
    }
  }

  private boolean missesFolds(Contender machine, Tally tally, int folds) {
    if (tally.folds() < folds) {
      warnings.add(
          "%s is not listed, as only %s of the %s models have it."
              .formatted(Cells.quote(machine.name()), tally.folds(), folds));
    }
    return tally.folds() < folds;
  }

  public Tally tally(Contender contender) {
    return requireNonNull(tallies.get(contender));
  }

  /** Returns the lines of the table, in its order. */
  public List<Contender> contenders() {
    return tallies.keySet().stream()
        .filter(contender -> contender.group() != Group.INTERVAL)
        .sorted(Comparator.comparing(Contender::group))
        .toList();
  }

  public List<Contender> contenders(Group group) {
    return contenders().stream().filter(contender -> contender.group() == group).toList();
  }

  /** Returns COBRA's error as a multiple of another contender's. */
  public String ratioTo(Contender other) {
    double ratio = ours().meanSquaredError() / tally(other).meanSquaredError();
    return ratio < 0.1 ? Numbers.significant(ratio, 3) : Numbers.fixed(ratio, 3);
  }

  Table table(List<String> headings, Function<Contender, List<String>> line) {
    return new Table(
        headings,
        Arrays.stream(Group.values())
            .map(group -> contenders(group).stream().map(line).toList())
            .filter(lines -> !lines.isEmpty())
            .toList());
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns the warnings, after those of the first model, which was fitted in the named part. */
  List<String> warningsAfter(FitReport first, String part) {
    List<String> all = new ArrayList<>();
    first
        .leftOut()
        .forEach(
            (name, why) -> all.add("Column " + Cells.quote(name) + " is left out: " + why + "."));
    first.warnings().forEach(warning -> all.add("In the first " + part + ": " + warning));
    all.addAll(warnings);
    return all;
  }
}
