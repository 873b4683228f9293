package io.cobrastreams.promotion;

/** Whether a new model is to be served, and why, in a sentence. */
public record Verdict(boolean promoted, String reason) {}
