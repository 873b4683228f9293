package io.cobrastreams.evaluation;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cells under headings, for a terminal or a page.
 *
 * @param groups the lines, in groups that are set apart; a line's first cell names it
 */
public record Table(List<String> headings, List<List<List<String>>> groups) {

  public String text() {
    List<Integer> widths = IntStream.range(0, headings.size()).mapToObj(this::width).toList();
    List<String> blocks = new ArrayList<>();
    for (List<List<String>> group : groups) {
      blocks.add(group.stream().map(cells -> line(cells, widths)).collect(Collectors.joining()));
    }
    return line(headings, widths) + String.join("\n", blocks);
  }

  /** Sets the first cell flush left and the others flush right. */
  public static String line(List<String> cells, List<Integer> widths) {
    StringBuilder line = new StringBuilder();
    for (int column = 0; column < cells.size(); column++) {
      String cell = cells.get(column);
      String padding = " ".repeat(Math.max(0, widths.get(column) - cell.length()));
      line.append(column == 0 ? cell + padding : "  " + padding + cell);
    }
    return line.toString().stripTrailing() + "\n";
  }

  private int width(int column) {
    return Stream.concat(Stream.of(headings), groups.stream().flatMap(List::stream))
        .mapToInt(cells -> cells.get(column).length())
        .max()
        .orElseThrow();
  }
}
