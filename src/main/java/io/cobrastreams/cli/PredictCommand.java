package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "predict", description = "Score a file with a model.")
final class PredictCommand {}
