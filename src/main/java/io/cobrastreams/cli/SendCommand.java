package io.cobrastreams.cli;

import picocli.CommandLine.Command;

@Command(name = "send", description = "Send a file's rows to a topic.")
final class SendCommand {}
