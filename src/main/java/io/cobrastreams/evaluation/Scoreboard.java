package io.cobrastreams.evaluation;

import static java.util.Objects.requireNonNull;

import io.cobrastreams.consensus.Standing;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.history.NaiveForecasts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Every contender's guesses at the same test rows. */
public final class Scoreboard {
  private final Map<Contender, Tally> tallies = new LinkedHashMap<>();
  final Untested untested;
  private final Contender ours;
  private List<Standing> standings = List.of();

  /** Starts with no guesses. The others are compared with {@code ours}. */
  Scoreboard(Contender ours, Untested untested) {
    this.untested = untested;
    this.ours = ours;
  }

  /** Returns the guesses of the COBRA that is being tested. */
  public Tally ours() {
    return tally(ours);
  }

  void add(Contender contender, List<Guess> fold, double fitSeconds) {
    tallies.computeIfAbsent(contender, unused -> new Tally()).add(fold, fitSeconds);
  }

  /**
   * Drops the machines that sat out a fold, and compares COBRA with the best of the rest.
   *
   * @param entities whose each tested row is
   * @param repeating the machines that are listed as the naive forecasts which they repeat
   */
  void close(List<String> entities, List<String> repeating) {

    tallies
        .entrySet()
        .removeIf(
            line -> untested.missesFolds(line.getKey(), line.getValue().folds(), ours().folds()));
    untested.close(ours().rows());
    Map<String, double[]> machines = new LinkedHashMap<>();
    contenders(Group.MACHINE)
        .forEach(machine -> machines.put(machine.name(), tally(machine).each(Guess::loss)));
    for (Contender naive : contenders(Group.NAIVE)) {
      if (repeating.contains(NaiveForecasts.machineOf(naive.name()))) {
        machines.put(NaiveForecasts.machineOf(naive.name()), tally(naive).each(Guess::loss));
      }
    }
    standings =
        machines.isEmpty()
            ? List.of()
            : Standing.of(
                entities,
                ours().each(Guess::value),
                ours().each(guess -> guess.upper() - guess.lower()),
                ours().each(Guess::loss),
                machines);
    Standing.warning(standings).ifPresent(untested::warn);
  }

  /** Returns how COBRA fares against its best machine: on all rows first. */
  public List<Standing> standings() {
    return standings;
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

  /** Returns COBRA's RMSE as a multiple of another contender's. */
  public String ratioTo(Contender other) {
    double ratio = Math.sqrt(ours().meanSquaredError() / tally(other).meanSquaredError());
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
}
