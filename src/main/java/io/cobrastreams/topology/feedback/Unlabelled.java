package io.cobrastreams.topology.feedback;

import org.jspecify.annotations.Nullable;

/** What becomes of a record that has no label yet. The order is part of the stored format. */
enum Unlabelled {
  WAITS,

  /** It goes to the training topic at once, without the label's column. */
  ACTIVITY,

  /** It goes there at once, with the default label. */
  DEFAULT;

  static Unlabelled read(byte @Nullable [] stored) {
    return stored == null ? WAITS : values()[OwnEntry.content(stored).get()];
  }

  @SuppressWarnings("EnumOrdinal") // as stored
  byte @Nullable [] write() {
    return this == WAITS ? null : OwnEntry.lasting(new byte[] {(byte) ordinal()});
  }
}
