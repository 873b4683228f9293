package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "train", description = "Fit a model on a file.")
final class TrainCommand {}
