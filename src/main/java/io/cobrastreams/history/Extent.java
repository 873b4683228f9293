package io.cobrastreams.history;

/** How much a history holds, and the times of its oldest and its newest label. */
public record Extent(long labels, long entities, long first, long last) {}
