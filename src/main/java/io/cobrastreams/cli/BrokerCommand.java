package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "broker", description = "Run a single-node Kafka.")
final class BrokerCommand {}
