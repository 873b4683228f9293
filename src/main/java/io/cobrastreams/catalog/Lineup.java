package io.cobrastreams.catalog;

import io.cobrastreams.avro.ModelLineup;
import io.cobrastreams.kafka.StoredFormat;

/**
 * The parts that versions play, as model-lineup.avsc describes them. The version 0 is none.
 *
 * @param newest promoted versions after this one come before the champion
 * @param candidate the fit that the gate has on trial
 * @param share the challenger's share of the keys, or 0 in the shadow
 */
public record Lineup(
    long champion,
    long newest,
    long former,
    long rolledBack,
    long rollbacks,
    long candidate,
    long challenger,
    double share) {
  public static final Lineup NONE = new Lineup(0, 0, 0, 0, 0, 0, 0, 0);

  private static final StoredFormat<ModelLineup> FORMAT = new StoredFormat<>(ModelLineup::new);

  /** Returns how the challenger is tried: "shadow" or "canary". */
  public String mode() {
    return share > 0 ? "canary" : "shadow";
  }

  Lineup ledBy(long version, long newestVersion, long before) {
    return new Lineup(version, newestVersion, before, 0, rollbacks, 0, challenger, share);
  }

  Lineup rolledBack(long newestVersion) {
    return new Lineup(
        former, newestVersion, 0, champion, rollbacks + 1, candidate, challenger, share);
  }

  Lineup withoutFormer() {
    return new Lineup(champion, newest, 0, rolledBack, rollbacks, candidate, challenger, share);
  }

  Lineup withCandidate(long version) {
    return new Lineup(champion, newest, former, rolledBack, rollbacks, version, challenger, share);
  }

  Lineup withChallenger(long version, double ofKeys) {
    return new Lineup(champion, newest, former, rolledBack, rollbacks, candidate, version, ofKeys);
  }

  static Lineup read(byte[] bytes) {
    ModelLineup stored = FORMAT.read(bytes, "The lineup");
    return new Lineup(
        stored.getChampion(),
        stored.getNewest(),
        stored.getFormer(),
        stored.getRolledBack(),
        stored.getRollbacks(),
        stored.getCandidate(),
        stored.getChallenger(),
        stored.getShare());
  }

  CatalogRecord toRecord() {
    return new CatalogRecord(
        ModelRecords.LINEUP_KEY,
        FORMAT.write(
            new ModelLineup(
                champion, newest, former, rolledBack, rollbacks, candidate, challenger, share)));
  }
}
