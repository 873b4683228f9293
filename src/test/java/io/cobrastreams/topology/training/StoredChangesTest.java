package io.cobrastreams.topology.training;

import static io.cobrastreams.testing.Fixtures.formatOne;
import static io.cobrastreams.testing.Fixtures.formatTwo;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.TrainerClaim;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the trainers of format 2 left in the sample, on the way to it, and in the models topic. */
class StoredChangesTest {
  @ParameterizedTest(name = "{0}")
  @MethodSource("changes")
  void everyKindOfChangeIsStillRead(String name, SampleChange expected) {
    assertThat(SampleRecords.read(formatOne("sample.key"), formatTwo("sample." + name)))
        .hasSameClassAs(expected)
        .usingRecursiveComparison()
        .isEqualTo(expected);
  }

  @Test
  void aRowStillGetsTheIdThatItsStoredVersionHas() {
    RowIds joined = new RowIds(TrainingSettings.forLabel("y").build());

    assertThat(joined.of("k", JoinMark.of(1000, 0).text(), Churn.row(0.25, 1e17, "Yes")))
        .isEqualTo(5996879932001529898L);
  }

  @Test
  void theTrainersNotesAreStillRead() {
    ModelCatalog catalog = ModelCatalog.EMPTY;
    for (String key : List.of("trainer/claim", "trainer/pause")) {
      catalog = catalog.after(key, formatTwo("models." + key));
    }

    assertThat(Trainers.claimIn(catalog))
        .hasValue(new TrainerClaim("y", "input=auto", 1_700_000_000_000L, 7L, List.of(5L, 0L)));
    assertThat(Trainers.arePaused(catalog)).as("until the year 3000").isTrue();
  }

  static Stream<Arguments> changes() {
    RecordPosition position = new RecordPosition(1_700_000_000_000L, 3, 42);
    byte[] cells = formatOne("sample.value");
    TrainingRow row =
        new TrainingRow(position, "clé", true, -9, 1_700_000_000_500L, cells, 12, true);
    return Stream.of(
        Arguments.of("put", new Put(row)),
        Arguments.of("retract", new Retract(row)),
        Arguments.of("delete", new Delete("clé", true)),
        Arguments.of("forget", new Forget("clé")),
        Arguments.of("clear", new Clear(1000, 2000)));
  }
}
