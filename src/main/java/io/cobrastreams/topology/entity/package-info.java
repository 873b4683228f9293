/**
 * What the status page tells of single entities. Trainers have every labelled row, sorted by
 * entity, so they answer: beside their stream threads, and only when someone asks.
 */
@NullMarked
package io.cobrastreams.topology.entity;

import org.jspecify.annotations.NullMarked;
