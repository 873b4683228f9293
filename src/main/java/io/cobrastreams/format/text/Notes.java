package io.cobrastreams.format.text;

import io.cobrastreams.feature.Wording;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What a reader assumed or passed over, for the user to check. Each note stands once. */
public final class Notes {
  private final Set<String> notes = new LinkedHashSet<>();
  private long deletes;

  public void add(String sentence) {
    notes.add(sentence);
  }

  public void countDelete() {
    deletes++;
  }

  public List<String> list() {
    List<String> all = new ArrayList<>(notes);
    if (deletes > 0) {
      all.add("Skipped " + Wording.count(deletes, "delete event") + ".");
    }
    return all;
  }
}
