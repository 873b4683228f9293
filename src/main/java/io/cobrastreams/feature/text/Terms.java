package io.cobrastreams.feature.text;

import java.lang.Character.UnicodeScript;
import java.text.Normalizer;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/**
 * Cuts a level or a text into terms, each a hash. Stored models hold these, so the cutting and the
 * hash must never change.
 *
 * <p>A term is a number of 53 bits, which a double holds exactly: its part, then the place of its
 * column among those that have terms, then the hash. So sorted terms come in runs of one part of
 * one column, and the keys come first. A key is a part of which a cell has exactly one.
 */
public final class Terms {
  /** The key that stands for the whole cell. */
  public static final int WHOLE = 0;

  /** The keys of a text: the whole, its first two words and its first, as in make and model. */
  public static final int KEYS = 3;

  /** The characters of a text that are read. */
  public static final int LONGEST = 1000;

  private static final int FIRST_TWO = 1;
  private static final int FIRST = 2;
  private static final int WORDS = 3;
  private static final int TRIGRAMS = 4;

  /** Trigrams outnumber words five to one, and add little once a text has many words. */
  private static final int MOST_TRIGRAMS = 64;

  private static final int HASH_BITS = 36;
  private static final int SOURCE_BITS = 14;
  private static final int FIRST_UNSPACED = 0x0e00;
  private static final Set<UnicodeScript> UNSPACED =
      EnumSet.of(
          UnicodeScript.HAN,
          UnicodeScript.HIRAGANA,
          UnicodeScript.KATAKANA,
          UnicodeScript.THAI,
          UnicodeScript.LAO,
          UnicodeScript.KHMER,
          UnicodeScript.MYANMAR,
          UnicodeScript.TIBETAN);

  /** Takes the terms of one cell. */
  public interface TermSink {
    void term(int part, long hash);
  }

  private Terms() {}

  /** Puts a term together. */
  public static long of(int part, int source, long hash) {
    return ((long) part << SOURCE_BITS | source) << HASH_BITS | hash >>> (Long.SIZE - HASH_BITS);
  }

  /** Returns what the terms of one run have in common. */
  public static int run(long term) {
    return (int) (term >>> HASH_BITS);
  }

  public static int part(long term) {
    return run(term) >>> SOURCE_BITS;
  }

  public static int source(long term) {
    return run(term) & ((1 << SOURCE_BITS) - 1);
  }

  public static boolean isKey(long term) {
    return part(term) < KEYS;
  }

  public static boolean isTrigram(long term) {
    return part(term) == TRIGRAMS;
  }

  /** Hashes a level as it stands. */
  public static long hash(String level) {
    long hash = 0;
    for (int i = 0; i < level.length(); i++) {
      hash = mix(hash, level.charAt(i));
    }
    return hash;
  }

  /** Tells whether a text has several words. An id with dashes or dots in it has not. */
  public static boolean isPhrase(String text) {
    return text.codePoints()
        .anyMatch(c -> Character.isWhitespace(c) || ",;|/".indexOf(c) >= 0 || standsAlone(c));
  }

  /**
   * Gives a text's words, pairs of words, trigrams of characters and the two keys of its start.
   * Where a script has no spaces, each character is a word.
   *
   * @return a hash of all its words
   */
  public static long split(String text, TermSink out) {
    String head = text.substring(0, Math.min(text.length(), LONGEST));
    int[] letters =
        Normalizer.normalize(head, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .codePoints()
            .limit(LONGEST)
            .toArray();
    long whole = 0;
    long firstTwo = 0;
    long first = 0;
    long previous = 0;
    int words = 0;
    int trigrams = 0;
    for (int from = 0, to; from < letters.length; from = Math.max(to, from + 1)) {
      to = endOfWord(letters, from);
      if (to > from) {
        long word = 0;
        for (int i = from; i < to; i++) {
          word = mix(word, letters[i]);
          if (to - from > 2 && trigrams++ < MOST_TRIGRAMS) {
            out.term(
                TRIGRAMS,
                mix(
                    mix(mix(0, i > from ? letters[i - 1] : ' '), letters[i]),
                    i + 1 < to ? letters[i + 1] : ' '));
          }
        }
        out.term(WORDS, word);
        if (words++ > 0) {
          out.term(WORDS, mix(mix(1, previous), word));
        }
        previous = word;
        whole = mix(whole, word);
        first = words == 1 ? whole : first;
        firstTwo = words <= 2 ? whole : firstTwo;
      }
    }
    out.term(FIRST, first);
    out.term(FIRST_TWO, firstTwo);
    return whole;
  }

  private static int endOfWord(int[] letters, int from) {
    if (standsAlone(letters[from])) {
      return from + 1;
    }
    int to = from;
    while (to < letters.length
        && (joins(letters[to]) || (to > from && isDecimalPoint(letters, to)))) {
      to++;
    }
    return to;
  }

  private static boolean joins(int c) {
    int type = Character.getType(c);
    return (Character.isLetterOrDigit(c)
            || type == Character.NON_SPACING_MARK
            || type == Character.COMBINING_SPACING_MARK)
        && !standsAlone(c);
  }

  private static boolean isDecimalPoint(int[] letters, int at) {
    return letters[at] == '.'
        && at + 1 < letters.length
        && Character.isDigit(letters[at - 1])
        && Character.isDigit(letters[at + 1]);
  }

  private static boolean standsAlone(int c) {
    return c >= FIRST_UNSPACED
        && (Character.getType(c) == Character.OTHER_SYMBOL
            || UNSPACED.contains(UnicodeScript.of(c)));
  }

  private static long mix(long hash, long next) {
    long mixed = (hash + next + 1) * 0x9E3779B97F4A7C15L;
    return mixed ^ (mixed >>> 31);
  }
}
