package io.cobrastreams.machine.imported;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * Gives a LightGBM model's columns their levels. The file lists those of each pandas category in
 * the order of the columns, but does not say which columns these were.
 */
final class PandasCategories {
  private static final String LEVELS = "pandas_categorical:";
  private static final String DECLARED = "[categorical_feature: ";
  private static final ObjectMapper JSON = new ObjectMapper();

  private PandasCategories() {}

  /**
   * Returns the model's columns.
   *
   * @param infos for each, its range in brackets, its codes, or "none" if it never varied
   * @param tail the lines after the trees
   */
  static List<Input> inputs(List<String> names, List<String> infos, List<String> tail)
      throws IOException {
    if (names.size() != infos.size()
        || (tail.contains("parameters:") && !tail.contains("end of parameters"))) {
      throw new IllegalArgumentException("its columns or parameters are cut short");
    }
    List<List<String>> lists = new ArrayList<>();
    for (JsonNode levels : JSON.readTree(after(LEVELS, tail))) {
      lists.add(levels.valueStream().map(JsonNode::asText).toList());
    }
    List<Integer> owners = lists.isEmpty() ? List.of() : owners(lists, infos, tail);
    return IntStream.range(0, names.size())
        .mapToObj(
            column ->
                owners.contains(column)
                    ? Input.ofLevels(names.get(column), lists.get(owners.indexOf(column)))
                    : Input.ofNumbers(names.get(column)))
        .toList();
  }

  /** An ordered category is split as a number, so only the range of its codes betrays it. */
  private static List<Integer> owners(
      List<List<String>> lists, List<String> infos, List<String> tail) {
    Set<String> declared = Set.copyOf(List.of(StringUtils.split(after(DECLARED, tail), ",]")));
    IntPredicate unordered =
        column -> declared.contains("" + column) || infos.get(column).matches("-?\\d.*");
    Set<String> ranges =
        lists.stream().map(levels -> "[0:" + (levels.size() - 1) + "]").collect(Collectors.toSet());
    return Stream.of(unordered, unordered.or(column -> ranges.contains(infos.get(column))))
        .map(owns -> IntStream.range(0, infos.size()).filter(owns).boxed().toList())
        .filter(owners -> owners.size() == lists.size())
        .findFirst()
        .orElseThrow(
            () ->
                new CobraException(
                    "It does not show which columns its pandas categories belong to. Fit it with an unordered category type for every categorical column."));
  }

  private static String after(String prefix, List<String> lines) {
    return lines.stream()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()))
        .findFirst()
        .orElse("");
  }
}
