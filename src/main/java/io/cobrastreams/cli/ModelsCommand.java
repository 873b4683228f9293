package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "models", description = "Manage the published models.")
final class ModelsCommand {}
