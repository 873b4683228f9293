package io.cobrastreams.topology.forecast;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgendaTest {
  private static final long MINUTE = 60_000;

  @ParameterizedTest
  @CsvSource({"1, 100", "4, 100", "4, 12"})
  void whileRecordsComeForecastsGetAboutHalfOfTheThreadAndEachPartitionItsTurns(
      int partitions, long slice) {
    List<Agenda> agendas = IntStream.range(0, partitions).mapToObj(each -> new Agenda(0)).toList();
    ThreadRest rest = new ThreadRest();
    int[] slices = new int[partitions];

    for (long now = 0; now < MINUTE; now++) {
      for (int partition = 0; partition < partitions; partition++) {
        agendas.get(partition).rowCame("busy", now);
        if (agendas.get(partition).startsSlice(now, rest)) {
          rest.after(now, slice);
          now += slice;
          slices[partition]++;
        }
      }
    }

    assertThat((double) slice * IntStream.of(slices).sum() / MINUTE).isBetween(0.45, 0.55);
    assertThat(IntStream.of(slices).min().orElseThrow()).isGreaterThanOrEqualTo(50);
  }
}
