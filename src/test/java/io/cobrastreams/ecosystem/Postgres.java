package io.cobrastreams.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.testing.Prerequisites;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** Debian's PostgreSQL on a folder and a port of its own. */
final class Postgres implements AutoCloseable {
  private static final Path VERSIONS = Path.of("/usr/lib/postgresql");
  private static final boolean ROOT = System.getProperty("user.name").equals("root");

  final int port = Components.freePort();
  private final Path programs;
  private final Path folder;

  Postgres() throws Exception {
    Prerequisites.require(Files.isDirectory(VERSIONS), "postgresql");
    try (Stream<Path> versions = Files.list(VERSIONS)) {
      programs = versions.max(Comparator.naturalOrder()).orElseThrow().resolve("bin");
    }
    Prerequisites.require(Files.exists(programs.resolve("initdb")), "postgresql");
    folder = Files.createTempDirectory("cobra-postgres");
    if (ROOT) {
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
    }
    run("initdb", "--no-sync", "--auth=trust", "--username=postgres", "data");
    String options =
        "-c listen_addresses=127.0.0.1 -c unix_socket_directories= -c wal_level=logical -c fsync=off -p "
            + port;
    run("pg_ctl", "start", "--wait", "-D", "data", "-l", "log", "-o", options);
  }

  void execute(String sql) throws Exception {
    run(
        "psql",
        "-h",
        "127.0.0.1",
        "-p",
        port,
        "-U",
        "postgres",
        "-v",
        "ON_ERROR_STOP=1",
        "-c",
        sql);
  }

  /** The server refuses to run as root. */
  private void run(String program, Object... words) throws Exception {
    List<Object> command =
        new ArrayList<>(ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
    command.add(programs.resolve(program));
    command.addAll(List.of(words));
    Cobra.Result result = Launched.run(folder, Map.of(), command.toArray());
    assertThat(result.status()).as(result.out() + result.err()).isZero();
  }

  @Override
  public void close() throws Exception {
    run("pg_ctl", "stop", "-D", "data", "-m", "immediate");
    PathUtils.deleteDirectory(folder);
  }
}
