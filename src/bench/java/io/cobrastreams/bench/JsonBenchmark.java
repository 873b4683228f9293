package io.cobrastreams.bench;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.json.FlatJsonScanner;
import io.cobrastreams.format.json.JsonRows;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The scanner of flat records, and the reader on Jackson that takes all other records. */
@State(Scope.Thread)
public class JsonBenchmark {
  private static final int RECORDS = 1 << 12;

  @Param("")
  public String rowsFile;

  private final FlatJsonScanner scanner = new FlatJsonScanner(Row.builder());
  private final JsonRows jackson = new JsonRows(Row.builder());
  private byte[][] values;
  private int next;

  @Setup
  public void prepare() {
    Records records = new Records(Path.of(rowsFile), 1);
    values =
        Stream.generate(() -> records.next(Records.Format.JSON))
            .limit(RECORDS)
            .toArray(byte[][]::new);
    String scanned = String.valueOf(scanner());
    next = 0;
    Checks.require(scanned.equals(String.valueOf(jackson())), "The two read a record differently");
  }

  @Benchmark
  public Row scanner() {
    return scanner.scan(values[next++ & (RECORDS - 1)], 0);
  }

  @Benchmark
  public Row jackson() {
    return jackson.read(values[next++ & (RECORDS - 1)], 0, change -> {});
  }
}
