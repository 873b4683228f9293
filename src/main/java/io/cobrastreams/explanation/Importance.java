package io.cobrastreams.explanation;

/**
 * How much a model relies on a column.
 *
 * @param rise how far the squared error or log loss rises when the column is shuffled, on rows that
 *     the machines had not seen. For a column of no use it is about 0, and may be below.
 * @param share its part of all columns' rises, from 0 to 1
 */
public record Importance(String column, double rise, double share) {}
