package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "evaluate", description = "Compare COBRA with its machines and rivals.")
final class EvaluateCommand {}
