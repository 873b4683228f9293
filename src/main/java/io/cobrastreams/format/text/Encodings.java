package io.cobrastreams.format.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Finds out how a text file is encoded. */
public final class Encodings {
  public static final Charset WESTERN = Charset.forName("windows-1252");

  private static final int BYTES_TO_COUNT = 4_096;

  private Encodings() {}

  /** A byte-order mark is certain, so it comes even before what the user {@code stated}. */
  public static Charset detect(Head head, @Nullable Charset stated, Notes notes) {
    Charset marked = byMark(head);
    if (marked != null) {
      return marked;
    }
    if (stated != null) {
      return stated;
    }
    Charset wide = byZeros(head.bytes());
    if (wide != null) {
      return wide;
    }
    if (isUtf8(head.bytes())) {
      return UTF_8;
    }
    Charset guess = byStatistics(head.bytes());
    notes.add(
        "The text is not UTF-8 and was read as " + guess + ". If that is wrong, pass --encoding.");
    return guess;
  }

  private static @Nullable Charset byMark(Head head) {
    if (head.startsWith(0xef, 0xbb, 0xbf)) {
      return UTF_8;
    }
    if (head.startsWith(0xff, 0xfe, 0, 0) || head.startsWith(0, 0, 0xfe, 0xff)) {
      return Charset.forName("UTF-32");
    }
    if (head.startsWith(0xff, 0xfe)) {
      return UTF_16LE;
    }
    return head.startsWith(0xfe, 0xff) ? UTF_16BE : null;
  }

  /** In UTF-16, every digit and delimiter has a zero byte, always on the same side. */
  private static @Nullable Charset byZeros(byte[] bytes) {
    int length = Math.min(bytes.length, BYTES_TO_COUNT);
    int[] zeros = new int[2];
    for (int i = 0; i < length; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) <= length / 4) {
      return null;
    }
    return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
  }

  /** One stray byte does not make another encoding of a file whose other accents are UTF-8. */
  private static boolean isUtf8(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    long invalid = text.chars().filter(c -> c == '\ufffd').count();
    long valid = text.chars().filter(c -> c >= 0x80).count() - invalid;
    return invalid == 0 || valid >= 2 * invalid || (invalid == 1 && text.endsWith("\ufffd"));
  }

  /**
   * The detector misjudges a few accents among digits. It is asked only when bytes beyond ASCII
   * come in runs, as they do in the words of other scripts.
   */
  private static Charset byStatistics(byte[] bytes) {
    int run = 0;
    for (int i = 0; i < bytes.length && run < 4; i++) {
      run = bytes[i] < 0 ? run + 1 : 0;
    }
    if (run < 4) {
      return WESTERN;
    }
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes);
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    return name != null && Charset.isSupported(name) ? Charset.forName(name) : WESTERN;
  }
}
