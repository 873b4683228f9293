package io.cobrastreams.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.avro.ModelPin;
import io.cobrastreams.promotion.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelCatalogTest {
  private static final Instant START = Instant.parse("2026-03-01T00:00:30Z");

  /** Returns a catalog with one version for each letter: P is promoted, h is held back. */
  private static ModelCatalog catalog(String versions) {
    ModelCatalog catalog = ModelCatalog.EMPTY;
    for (int version = 1; version <= versions.length(); version++) {
      catalog = add(catalog, START, versions.charAt(version - 1) == 'P');
    }
    return catalog;
  }

  private static ModelCatalog add(ModelCatalog catalog, Instant at, boolean promoted) {
    long version = catalog.nextVersion();
    ModelManifest manifest =
        new ModelManifest(
            at.toEpochMilli(), "s" + version, 0L, "y", 30, 1.0, 0L, promoted, "", 1, "", 1, 0L, 0L);
    return catalog.after(ModelRecords.manifestKey(version), ModelRecords.MANIFEST.write(manifest));
  }

  /** Adds a promoted model each minute, and removes what the trainer would. */
  private static ModelCatalog fitEachMinute(
      ModelCatalog catalog, Instant from, int minutes, int keep) {
    for (int minute = 0; minute < minutes; minute++) {
      Instant now = from.plus(Duration.ofMinutes(minute));
      catalog = add(catalog, now, true);
      for (long version : catalog.thinnedOut(keep, now)) {
        catalog = catalog.after(ModelRecords.manifestKey(version), null);
      }
    }
    return catalog;
  }

  private static ModelCatalog pin(ModelCatalog catalog, long version) {
    return catalog.after(ModelRecords.PIN_KEY, ModelRecords.PIN.write(new ModelPin(version)));
  }

  private static ModelCatalog after(ModelCatalog catalog, Decision... decisions) {
    for (Decision decision : decisions) {
      catalog = catalog.after(decision.records(catalog));
    }
    return catalog;
  }

  @Test
  void aVersionThatIsPromotedByHandServesUntilTheNextPromotion() {
    ModelCatalog older =
        after(catalog("PPP"), Decision.pin(2), Decision.challenge(1, 0), Decision.promote(1));

    assertThat(older.current()).hasValue(1);
    assertThat(older.pinned()).isEmpty();
    assertThat(older.lineup().challenger()).isZero();
    assertThat(older.former()).hasValue(2);
    assertThat(add(older, START, false).current()).hasValue(1);
    assertThat(add(older, START, true).current()).hasValue(4);
    assertThat(add(older, START, true).former()).as("of a published file").isEmpty();
    assertThat(after(catalog("Ph"), Decision.promote(2)).current()).hasValue(2);
  }

  @Test
  void aRollbackServesTheFormerChampionAndYieldsToAPin() {
    ModelCatalog promoted = after(catalog("PPP"), Decision.promote(1));
    Decision rollback = Decision.rollBack(1, "Worse.");

    assertThat(after(promoted, rollback, rollback).current()).hasValue(3);
    assertThat(after(promoted, rollback, rollback).lineup().rollbacks()).isOne();
    assertThat(after(promoted, Decision.pin(1), rollback, Decision.unpin()).current()).hasValue(1);
  }

  @Test
  void aPinEndsACanaryAndNotAShadow() {
    assertThat(after(catalog("PPP"), Decision.challenge(1, 0.5), Decision.pin(2)).challenger())
        .isEmpty();
    assertThat(after(catalog("PPP"), Decision.challenge(1, 0), Decision.pin(2)).challenger())
        .hasValue(1);
  }

  @Test
  void theGatesPromotionEndsACanaryUnlessAPinStillServes() {
    Decision trial = now -> List.of(now.lineup().withCandidate(2).toRecord());
    Decision passed = Decision.conclude(2, new Verdict(true, "Better."));

    assertThat(
            after(catalog("Ph"), trial, Decision.challenge(2, 0.1), passed).lineup().challenger())
        .isZero();
    assertThat(
            after(catalog("Ph"), Decision.pin(1), trial, Decision.challenge(2, 0.1), passed)
                .challenger())
        .hasValue(2);
  }

  @Test
  void aCanaryThatCameToServeDoesNotReturnUnderTheNextChampion() {
    ModelCatalog served =
        after(catalog("PP"), Decision.pin(1), Decision.challenge(2, 0.1), Decision.unpin());

    assertThat(served.current()).hasValue(2);
    assertThat(add(served, START, true).challenger()).isEmpty();
  }

  @Test
  void theChampionAndTheChallengerAreKeptHoweverOld() {
    assertThat(after(catalog("PPPPP"), Decision.promote(1), Decision.challenge(2, 0)).expired(1))
        .containsExactly(4L, 3L);
  }

  @Test
  void aLineupOfALaterFormatIsIgnored() {
    ModelCatalog catalog = after(catalog("PP"), Decision.promote(1));

    assertThat(catalog.after(ModelRecords.LINEUP_KEY, new byte[] {2, 0}).current()).hasValue(1);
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
  void modelsToRollBackToAreKeptForAWeekEverMoreThinly() {
    int last = 9 * 24 * 60 + 12 * 60 + 43;

    assertThat(fitEachMinute(ModelCatalog.EMPTY, START, last, 10).models())
        .extracting(model -> last - (int) model.version()) // its age in minutes
        .containsExactly(
            9403, 7963, 6523, 5083, 3643, 2203, 763, 403, 343, 283, 223, 163, 103, 43, 33, 28, 23,
            18, 13, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  }

  @Test
  void aModelThatServedForAMonthOutlivesABurstOfFitsAndOneThatWasHeldBackDoesNot() {
    ModelCatalog catalog = fitEachMinute(catalog("PPh"), START.plus(Duration.ofDays(30)), 600, 10);

    assertThat(catalog.models())
        .extracting(PublishedModel::version)
        .contains(2L)
        .doesNotContain(1L, 3L);
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2, 5", "3, 9"})
  void aSmallNumberToKeepStillMeansFewModels(int keep, int kept) {
    assertThat(fitEachMinute(ModelCatalog.EMPTY, START, 4004, keep).models()).hasSize(kept);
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
