package io.cobrastreams.format.text;

import io.cobrastreams.feature.Limits;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Reads lines in bounded memory, whatever ends them. */
public final class Lines {
  /**
   * One line.
   *
   * @param text the line with its ending; only the ending if the line is {@code tooLong}
   * @param bytes its length in UTF-8, without the ending
   */
  public record TextLine(long number, String text, int bytes) {
    public boolean tooLong() {
      return bytes > Limits.RECORD_BYTES;
    }
  }

  // A line over the limit is passed over, but not one that may never end.
  private static final int LONGEST_SKIP = 64 * Limits.RECORD_BYTES;
  private static final char DOS_END_OF_FILE = 0x1a;

  private final Reader in;
  private final char[] buffer = new char[16 * 1024];
  private final StringBuilder text = new StringBuilder();
  private int at;
  private int end;
  private long number;

  public Lines(Reader in) {
    this.in = in;
  }

  /** Returns the next line, or null at the end. */
  public @Nullable TextLine next() throws IOException {
    text.setLength(0);
    int bytes = 0;
    number++;
    while (fill() && buffer[at] != '\n' && buffer[at] != '\r') {
      int start = at;
      for (; at < end && buffer[at] != '\n' && buffer[at] != '\r'; at++) {
        bytes += utf8Length(buffer[at]);
      }
      if (bytes > LONGEST_SKIP) {
        throw new FileFault("line " + number, "The line is over the limit of 1 MiB.");
      }
      if (bytes > Limits.RECORD_BYTES) {
        text.setLength(0);
      } else {
        text.append(buffer, start, at - start);
      }
    }
    if (!fill()) {
      boolean empty = bytes == 0 || (bytes == 1 && text.charAt(0) == DOS_END_OF_FILE);
      return empty ? null : new TextLine(number, text.append('\n').toString(), bytes);
    }
    char ending = buffer[at++];
    text.append(ending);
    if (ending == '\r' && fill() && buffer[at] == '\n') {
      text.append(buffer[at++]);
    }
    return new TextLine(number, text.toString(), bytes);
  }

  private static int utf8Length(char c) {
    if (c < 0x80) {
      return 1;
    }
    return c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
  }

  private boolean fill() throws IOException {
    if (at == end) {
      at = 0;
      end = Math.max(in.read(buffer), 0);
    }
    return at < end;
  }
}
