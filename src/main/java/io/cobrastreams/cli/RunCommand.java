package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "run", description = "Learn from one topic and score another.")
final class RunCommand {}
