package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "tail", description = "Print predictions or dead letters.")
final class TailCommand {}
