package io.cobrastreams.catalog;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.avro.ModelPin;
import io.cobrastreams.promotion.Verdict;
import java.util.ArrayList;
import java.util.List;

/**
 * A change of which versions serve. It is worked out during the writer's turn, so one whose grounds
 * have gone meanwhile changes nothing.
 */
public interface Decision {
  List<CatalogRecord> records(ModelCatalog catalog);

  /** Makes a version the champion, and ends any pin, challenge or trial. */
  static Decision promote(long version) {
    return catalog -> {
      Lineup before = catalog.lineup();
      long serving = catalog.current().orElse(0);
      List<CatalogRecord> records = new ArrayList<>();
      if (!catalog.manifest(version).getPromoted()) {
        records.add(judged(catalog, version, new Verdict(true, "Promoted by hand.")));
      }
      if (before.candidate() != version && catalog.find(before.candidate()).isPresent()) {
        records.add(
            judged(
                catalog,
                before.candidate(),
                new Verdict(
                    false, "Model " + version + " was promoted by hand during its trial.")));
      }
      long former = version != serving ? serving : catalog.former().orElse(0);
      records.add(before.ledBy(version, catalog.newest(), former).withChallenger(0, 0).toRecord());
      records.add(new CatalogRecord(ModelRecords.PIN_KEY, null));
      records.add(new CatalogRecord(ModelRecords.COMPARISON_KEY, null));
      return records;
    };
  }

  /** Makes a version the challenger, with a share of the keys or with 0 in the shadow. */
  static Decision challenge(long version, double share) {
    return catalog -> {
      catalog.manifest(version); // Retention may have taken it meanwhile.
      CatalogRecord lineup = catalog.lineup().withChallenger(version, share).toRecord();
      return catalog.lineup().challenger() == version
          ? List.of(lineup)
          : List.of(new CatalogRecord(ModelRecords.COMPARISON_KEY, null), lineup);
    };
  }

  /** Makes a version answer every record, so that a canary ends. */
  static Decision pin(long version) {
    return catalog -> {
      catalog.manifest(version);
      CatalogRecord pin =
          new CatalogRecord(ModelRecords.PIN_KEY, ModelRecords.PIN.write(new ModelPin(version)));
      Lineup lineup = catalog.lineup();
      return lineup.share() > 0
          ? List.of(pin, lineup.withChallenger(0, 0).toRecord())
          : List.of(pin);
    };
  }

  /** Lets the last promoted version serve, which ends a challenge of that one. */
  static Decision unpin() {
    return catalog -> {
      CatalogRecord unpin = new CatalogRecord(ModelRecords.PIN_KEY, null);
      Lineup lineup = catalog.lineup();
      boolean succeeds =
          catalog.preferred().stream()
              .skip(catalog.pinned().isPresent() ? 1 : 0)
              .limit(1)
              .anyMatch(next -> next == lineup.challenger());
      return succeeds ? List.of(unpin, lineup.withChallenger(0, 0).toRecord()) : List.of(unpin);
    };
  }

  /**
   * Gives a fit that was just published its part.
   *
   * @param before the version that served until then, or 0
   */
  static Decision admit(Candidate fit, long before) {
    return catalog -> {
      long version = catalog.newest();
      if (fit.onTrial()) {
        return List.of(catalog.lineup().withCandidate(version).toRecord());
      }
      return fit.record().getPromoted() && before != 0
          ? List.of(catalog.lineup().ledBy(version, version, before).toRecord())
          : List.of();
    };
  }

  /** Ends a candidate's trial. */
  static Decision conclude(long version, Verdict verdict) {
    return catalog -> {
      Lineup lineup = catalog.lineup();
      if (lineup.candidate() != version) {
        return List.of();
      }
      if (catalog.find(version).isEmpty()) {
        return List.of(lineup.withCandidate(0).toRecord());
      }
      long serving = catalog.current().orElse(0);
      Lineup after =
          verdict.promoted()
              ? lineup.ledBy(version, version, serving == version ? 0 : serving)
              : lineup.withCandidate(0);
      if (verdict.promoted() && catalog.pinned().isEmpty() && lineup.challenger() == version) {
        after = after.withChallenger(0, 0); // It serves now.
      }
      return List.of(judged(catalog, version, verdict), after.toRecord());
    };
  }

  /** Takes a promotion back, so that the former champion serves again. */
  static Decision rollBack(long version, String reason) {
    return catalog ->
        catalog.former().isPresent() && catalog.lineup().champion() == version
            ? List.of(
                judged(catalog, version, new Verdict(false, reason)),
                catalog.lineup().rolledBack(catalog.newest()).toRecord())
            : List.of();
  }

  /** Lets the champion stay, however the former one does. */
  static Decision endWatch() {
    return catalog -> List.of(catalog.lineup().withoutFormer().toRecord());
  }

  /** The entry itself changes, so that a release which knows no lineup follows the gate too. */
  private static CatalogRecord judged(ModelCatalog catalog, long version, Verdict verdict) {
    ModelManifest entry =
        ModelRecords.MANIFEST.read(
            ModelRecords.MANIFEST.write(catalog.manifest(version)), "An entry");
    entry.put("promoted", verdict.promoted());
    entry.put("verdict", verdict.reason());
    return new CatalogRecord(ModelRecords.manifestKey(version), ModelRecords.MANIFEST.write(entry));
  }
}
