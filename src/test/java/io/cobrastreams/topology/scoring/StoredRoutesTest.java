package io.cobrastreams.topology.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Fixtures;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StoredRoutesTest {
  @Test
  void aRecordThatFormatThreeLeftOnItsWayStillArrives() {
    byte[] stored = Fixtures.formatThree("history-records.key");

    assertThat(RoutedKey.read("t", stored))
        .usingRecursiveComparison()
        .isEqualTo(new RoutedKey("t", 2, 1, 3, 42, 1000, new byte[] {9}, "clé".getBytes(UTF_8)));
    assertThat(RoutedKey.PARTITIONER.partitions("", stored, null, 4)).hasValue(Set.of(2));
  }
}
