package io.cobrastreams.cli.option;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine.Help;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Lists the everyday options first, then a command's own, and then the shared ones under headings.
 */
public final class OptionSections implements IHelpSectionRenderer {
  private static final List<String> EVERYDAY =
      List.of(
          "--label",
          "--time",
          "--entity",
          "--label-delay",
          "--horizon",
          "--by",
          "--ignore",
          "--quantiles",
          "--feedback",
          "--output",
          "--report",
          "--bootstrap-servers",
          "--name");

  private static final Map<Class<?>, String> HEADINGS =
      Map.of(
          TrainingOptions.class, "Fitting",
          FileOptions.class, "Reading the file",
          StreamOptions.class, "Streams",
          HttpOptions.class, "HTTP",
          KafkaOptions.class, "Kafka",
          FormatOptions.class, "Record formats");

  @Override
  public String render(Help help) {
    Map<String, List<OptionSpec>> sections = new LinkedHashMap<>();
    sections.put(
        "Everyday options",
        EVERYDAY.stream()
            .map(help.commandSpec().optionsMap()::get)
            .filter(Objects::nonNull)
            .toList());
    sections.put("Options", new ArrayList<>());
    List<OptionSpec> general = new ArrayList<>();
    for (OptionSpec option : help.commandSpec().options()) {
      if (option.inherited()) {
        general.add(option);
      } else if (!EVERYDAY.contains(option.longestName())) {
        String heading = heading(help.commandSpec(), option);
        sections.computeIfAbsent(heading, unused -> new ArrayList<>()).add(option);
      }
    }
    sections.put("General", general);
    StringBuilder text = new StringBuilder();
    sections.forEach(
        (heading, options) -> {
          if (!options.isEmpty()) {
            text.append(help.createHeading("%n" + heading + ":%n"));
            text.append(help.optionListExcludingGroups(options));
          }
        });
    return text.toString();
  }

  private static String heading(CommandSpec command, OptionSpec option) {
    return command.mixins().values().stream()
        .filter(mixin -> mixin.options().contains(option))
        .map(mixin -> HEADINGS.getOrDefault(mixin.userObject().getClass(), "Options"))
        .findFirst()
        .orElse("Options");
  }
}
