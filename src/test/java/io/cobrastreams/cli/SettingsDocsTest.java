package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.option.OptionSources;
import io.cobrastreams.testing.GeneratedDocs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class SettingsDocsTest {

  private static final Path EXAMPLE = Path.of("config", "cobra.properties");

  @Test
  void theManualListsEveryOptionAsHelpDoes() throws IOException {
    GeneratedDocs.require("settings.md", reference());
  }

  @Test
  void theExampleIsAcceptedAsItIsAndWithEveryLineTurnedOn(@TempDir Path folder) throws IOException {
    Path everything = folder.resolve("everything.properties");
    Files.writeString(everything, Files.readString(EXAMPLE).replaceAll("(?m)^#(?=\\w)", ""));

    assertThat(SettingsTest.<String>valueOf("--name", Map.of(), "run", "--config", EXAMPLE))
        .isEqualTo("cobra");
    assertThat(SettingsTest.<String>valueOf("--label", Map.of(), "run", "--config", everything))
        .isEqualTo("price");
  }

  /** Makes one table for each set of commands that have options in common. */
  private static String reference() {
    CommandLine cobra = SettingsTest.commands();
    Map<String, Set<String>> commandsByRow = new LinkedHashMap<>();
    OptionSources.options(cobra)
        .filter(option -> !option.inherited())
        .forEach(
            option ->
                commandsByRow
                    .computeIfAbsent(row(option), row -> new LinkedHashSet<>())
                    .add(command(option)));
    Map<Set<String>, List<String>> tables = new LinkedHashMap<>();
    commandsByRow.forEach(
        (row, commands) -> tables.computeIfAbsent(commands, all -> new ArrayList<>()).add(row));
    return tables.entrySet().stream()
        .map(
            table ->
                "\n### For %s\n\n| Setting | Meaning |\n|---|---|\n%s"
                    .formatted(
                        String.join(", ", table.getKey()), String.join("", table.getValue())))
        .collect(Collectors.joining());
  }

  private static String command(OptionSpec option) {
    String[] words = option.command().qualifiedName().split(" ");
    return words.length == 1 ? "every command" : "`" + words[1] + "`";
  }

  private static String row(OptionSpec option) {
    String value = option.typeInfo().isBoolean() ? "" : " " + option.paramLabel();
    String setting =
        OptionSources.key(option) + value + (option.splitRegex().isEmpty() ? "" : ",…");
    String meaning = String.join(" ", option.description()).replace("%%", "%");
    return "| `%s` | %s |\n".formatted(setting.replace("|", "\\|"), meaning.replace("|", "\\|"));
  }
}
