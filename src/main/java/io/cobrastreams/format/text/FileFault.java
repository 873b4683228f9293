package io.cobrastreams.format.text;

import java.io.IOException;

/** A fault past which a file cannot be read. The reader puts the file's name in front. */
public final class FileFault extends IOException {
  private static final long serialVersionUID = 1L;

  private final String place;

  /** Reports a fault of the whole file. */
  public FileFault(String sentence) {
    this("", sentence);
  }

  public FileFault(String place, String sentence) {
    super(sentence);
    this.place = place;
  }

  public String describe(String file) {
    return file + (place.isEmpty() ? "" : ", " + place) + ": " + getMessage();
  }
}
