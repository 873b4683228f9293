package io.cobrastreams.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.avro.ModelPin;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ModelCatalogTest {
  /** Returns a catalog with one version for each letter: P is promoted, h is held back. */
  private static ModelCatalog catalog(String versions) {
    ModelCatalog catalog = ModelCatalog.EMPTY;
    for (int version = 1; version <= versions.length(); version++) {
      boolean promoted = versions.charAt(version - 1) == 'P';
      ModelManifest manifest =
          new ModelManifest(
              0L, "s" + version, 0L, "y", 30, 1.0, 0L, promoted, "", 1, "", 1, 0L, 0L);
      catalog =
          catalog.after(ModelRecords.manifestKey(version), ModelRecords.MANIFEST.write(manifest));
    }
    return catalog;
  }

  private static ModelCatalog pin(ModelCatalog catalog, long version) {
    return catalog.after(ModelRecords.PIN_KEY, ModelRecords.PIN.write(new ModelPin(version)));
  }

  @Test
  void theNewestPromotedModelServesUnlessOneIsPinned() {
    assertThat(catalog("PPh").current()).hasValue(2);
    assertThat(pin(catalog("PPh"), 3).current()).hasValue(3);
    assertThat(pin(catalog("PPh"), 1).after(ModelRecords.PIN_KEY, null).current()).hasValue(2);
  }

  @Test
  void retentionSparesThePinnedAndTheServingModel() {
    assertThat(catalog("PPPP").expired(2)).containsExactlyInAnyOrder(1L, 2L);
    assertThat(catalog("PPhh").expired(1)).containsExactlyInAnyOrder(1L, 3L);
    assertThat(pin(catalog("PPPhh"), 1).expired(1)).containsExactlyInAnyOrder(2L, 4L);
  }

  @Test
  void aVersionOfANewerFormatIsNamedAndItsNumberIsNotUsedAgain() {
    ModelCatalog catalog = catalog("P").after("model/2", new byte[] {2, 0});
    assertThat(catalog.current()).hasValue(1);
    assertThat(catalog.unreadable().get(2L)).contains("format 2", "Upgrade");
    assertThat(catalog.nextVersion()).isEqualTo(3);
  }

  @Test
  void strayRecordsChangeNothingThatIsServed() {
    Random random = new Random(1);
    ModelCatalog catalog = pin(catalog("PP"), 1);
    for (String key :
        List.of("", "pin", "model/", "model/0", "model/3", "model/" + "9".repeat(30))) {
      for (int length : new int[] {0, 1, 20, 200}) {
        byte[] noise = new byte[length];
        random.nextBytes(noise);
        catalog = catalog.after(key, noise);
      }
    }
    assertThat(catalog.models()).hasSize(2);
    assertThat(catalog.current()).hasValue(1);
  }
}
