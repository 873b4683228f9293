package io.cobrastreams.cli;

import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.catalog.PublishedModel.Origin;
import io.cobrastreams.cli.console.FitAccount;
import io.cobrastreams.cli.console.ModelTable;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.GuaranteeOption;
import io.cobrastreams.cli.option.KafkaOptions;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.history.HistoryFollower;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "models",
    description = "List, publish, export, pin, try and promote the models in Kafka.")
final class ModelsCommand {
  private final Terminal terminal;

  ModelsCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Command(
      name = "list",
      description = "List the published models, and say which is served and why.")
  void list(@Mixin KafkaOptions kafka) {
    ModelCatalog catalog = forReading(kafka).catalog();
    if (catalog.models().isEmpty() && catalog.unreadable().isEmpty()) {
      terminal.err().println(noModels(kafka.cluster()));
    } else {
      ModelTable.print(catalog, terminal.out());
    }
  }

  @Command(name = "show", description = "Show how a model was fitted and how well it did.")
  void show(
      @Parameters(
              paramLabel = "VERSION",
              arity = "0..1",
              description = "Default: the serving model.")
          @Nullable Long asked,
      @Mixin KafkaOptions kafka) {
    ModelTopic topic = forReading(kafka);
    ModelCatalog catalog = topic.catalog();
    long version =
        asked != null
            ? asked
            : catalog.current().orElseThrow(() -> new CobraException(noModels(kafka.cluster())));
    CobraModel model = topic.load(version);
    PrintWriter out = terminal.out();
    catalog.find(version).ifPresent(entry -> ModelTable.printOne(catalog, entry, model, out));
    FitAccount.print(model, out);
  }

  @Command(
      name = "publish",
      description = "Serve a model that `cobra train` made. It does not go through the gate.")
  void publish(
      @Parameters(paramLabel = "MODEL", description = "The model file.") Path file,
      @Option(
              names = "--keep-models",
              paramLabel = "N",
              description =
                  "Keep the newest N models, and the serving and pinned ones. Default: all.")
          @Nullable Integer keep,
      @Mixin GuaranteeOption guarantee,
      @Mixin KafkaOptions kafka)
      throws IOException {
    if (keep != null && keep < 1) {
      throw new UsageException("--keep-models must be 1 or more, but is " + keep + ".");
    }
    CobraModel model = CobraModel.load(file);
    ModelTopic topic = new ModelTopic(kafka.cluster(), guarantee.value());
    PublishedModel published =
        topic.publish(model, keep == null ? OptionalInt.empty() : OptionalInt.of(keep));
    terminal.out().println("Published model " + published.version() + ".");
    if (!model.isFitted()) {
      model.report().warnings().forEach(terminal.err()::println);
    }
    topic
        .catalog()
        .pinned()
        .ifPresent(
            pin ->
                terminal
                    .err()
                    .println(
                        "Model " + pin + " is pinned, and serves until `cobra models unpin`."));
  }

  @Command(name = "export", description = "Write a published model to a file.")
  void export(
      @Parameters(index = "0", paramLabel = "VERSION", description = "As `models list` shows it.")
          long version,
      @Parameters(index = "1", paramLabel = "MODEL", description = "The file to write.") Path file,
      @Mixin KafkaOptions kafka)
      throws IOException {
    ModelTopic topic = forReading(kafka);
    Origin origin = topic.catalog().origin(version);
    HistoryFollower.withHistory(kafka.cluster(), topic.load(version), origin).save(file);
    terminal.out().println("Wrote model " + version + " to " + file + ".");
  }

  @Command(
      name = "pin",
      description = "Make every instance serve one version, whatever is published later.")
  void pin(
      @Parameters(paramLabel = "VERSION", description = "As `models list` shows it.") long version,
      @Mixin GuaranteeOption guarantee,
      @Mixin KafkaOptions kafka) {
    ModelTopic topic = new ModelTopic(kafka.cluster(), guarantee.value());
    Lineup before = topic.catalog().lineup();
    topic.pin(version);
    terminal.out().println("Pinned model " + version + ". It serves until `cobra models unpin`.");
    if (before.share() > 0) {
      terminal.out().println("Model " + before.challenger() + " is no longer a canary.");
    }
  }

  @Command(name = "unpin", description = "Serve the model that was promoted last.")
  void unpin(@Mixin GuaranteeOption guarantee, @Mixin KafkaOptions kafka) {
    ModelTopic topic = new ModelTopic(kafka.cluster(), guarantee.value());
    if (topic.catalog().pinned().isEmpty()) {
      terminal.out().println("No model is pinned.");
      return;
    }
    PrintWriter out = terminal.out();
    topic
        .unpin()
        .current()
        .ifPresentOrElse(
            version -> out.println("Unpinned. Model " + version + " serves."),
            () -> out.println("Unpinned."));
  }

  @Command(
      name = "shadow",
      description = "Score every record with a second version too, to a topic of its own.")
  void shadow(
      @Parameters(paramLabel = "VERSION", description = "As `models list` shows it.") long version,
      @Mixin GuaranteeOption guarantee,
      @Mixin KafkaOptions kafka) {
    ModelCatalog catalog = new ModelTopic(kafka.cluster(), guarantee.value()).challenge(version, 0);
    terminal
        .out()
        .println(
            "Model %d scores in the shadow, to %s."
                .formatted(version, Challenger.shadowTopic(kafka.cluster().topics())));
    tellWhatFollows(version, catalog);
  }

  @Command(name = "canary", description = "Let a second version answer a share of the keys.")
  void canary(
      @Parameters(index = "0", paramLabel = "VERSION", description = "As `models list` shows it.")
          long version,
      @Parameters(
              index = "1",
              paramLabel = "SHARE",
              description = "Of the keys, such as 0.1 or 10%%.")
          String share,
      @Mixin GuaranteeOption guarantee,
      @Mixin KafkaOptions kafka) {
    double ofKeys =
        share.endsWith("%")
            ? Cells.parse(share.substring(0, share.length() - 1)) / 100
            : Cells.parse(share);
    if (!(ofKeys > 0 && ofKeys < 1)) {
      throw new UsageException(
          "SHARE must be over 0 and under 1, such as 0.1 or 10%%, but is %s. For none of the keys use `cobra models shadow`, and for all `promote`."
              .formatted(Cells.quote(share)));
    }
    ModelCatalog catalog =
        new ModelTopic(kafka.cluster(), guarantee.value()).challenge(version, ofKeys);
    terminal
        .out()
        .println("Model %d answers %s of the keys.".formatted(version, ModelTable.percent(ofKeys)));
    tellWhatFollows(version, catalog);
  }

  @Command(
      name = "promote",
      description = "Serve a version to all keys. It ends a pin, a shadow or a canary.")
  void promote(
      @Parameters(paramLabel = "VERSION", description = "As `models list` shows it.") long version,
      @Mixin GuaranteeOption guarantee,
      @Mixin KafkaOptions kafka) {
    ModelTopic topic = new ModelTopic(kafka.cluster(), guarantee.value());
    ModelCatalog before = topic.catalog();
    topic.promote(version);
    PrintWriter out = terminal.out();
    out.println("Promoted model " + version + ". It serves until another is promoted.");
    before.pinned().ifPresent(pin -> out.println("Model " + pin + " is no longer pinned."));
    before.challenger().stream()
        .filter(challenger -> challenger != version)
        .forEach(challenger -> out.println("Model " + challenger + " is no longer tried."));
  }

  private void tellWhatFollows(long challenger, ModelCatalog catalog) {
    long champion = catalog.current().orElseThrow();
    terminal
        .out()
        .println(
            "`cobra models list` compares it with model %d. To end this, run `cobra models promote` with %d or %d."
                .formatted(champion, challenger, champion));
  }

  private static ModelTopic forReading(KafkaOptions kafka) {
    return new ModelTopic(kafka.cluster(), Guarantee.EXACTLY_ONCE);
  }

  private static String noModels(Cluster cluster) {
    return "There is no model in %s yet. Send training rows to a running trainer, or use `cobra models publish`."
        .formatted(cluster.topics().models());
  }
}
