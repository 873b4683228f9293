package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "demo", description = "Show it all working.")
final class DemoCommand {}
