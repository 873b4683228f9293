package io.cobrastreams.machine.encoding;

import java.util.Arrays;

/** Numbers terms from 0 up. Every word of every record is looked up, so nothing here is boxed. */
final class TermIndex {
  private long[] terms = new long[8];

  /** Open addressing: one more than a term's number, or 0 where there is none. */
  private int[] slots = new int[16];

  private int size;

  static TermIndex of(long[] terms) {
    TermIndex index = new TermIndex();
    for (long term : terms) {
      index.add(term);
    }
    return index;
  }

  /** Returns a term's number, or -1. */
  int find(long term) {
    return slots[slot(term)] - 1;
  }

  /** Returns a term's number, which is the next one if the term is new. */
  int add(long term) {
    int slot = slot(term);
    if (slots[slot] > 0) {
      return slots[slot] - 1;
    }
    if (size == terms.length) {
      terms = Arrays.copyOf(terms, 2 * size);
      slots = new int[4 * size];
      for (int number = 0; number < size; number++) {
        slots[slot(terms[number])] = number + 1;
      }
      slot = slot(term);
    }
    terms[size++] = term;
    slots[slot] = size;
    return size - 1;
  }

  int size() {
    return size;
  }

  long term(int number) {
    return terms[number];
  }

  private int slot(long term) {
    int slot = Long.hashCode(term) & (slots.length - 1);
    while (slots[slot] > 0 && terms[slots[slot] - 1] != term) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }
}
