package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "reproduce", description = "Run the paper's experiments.")
final class ReproduceCommand {}
