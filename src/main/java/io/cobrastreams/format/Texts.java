package io.cobrastreams.format;

/** Makes text that came from outside safe to show. */
public final class Texts {
  private static final int LONGEST_MESSAGE = 300;

  private Texts() {}

  /** Returns a library's or a server's message, short and on one line. */
  public static String oneLine(String text) {
    return printable(text, LONGEST_MESSAGE);
  }

  /** Returns at most {@code limit} characters, with none that would steer a terminal or a log. */
  public static String printable(String text, int limit) {
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .limit(limit)
        .forEach(c -> shown.appendCodePoint(Character.isISOControl(c) ? ' ' : c));
    return shown.length() < text.length() ? shown + "..." : shown.toString();
  }
}
