package io.cobrastreams.streams;

/** Whether a new model is to be served, and why, in a sentence. */
record Verdict(boolean promoted, String reason) {}
