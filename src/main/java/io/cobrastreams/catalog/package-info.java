/**
 * The models topic: chunks, manifests and pins, and how it is written and followed.
 *
 * <p>A global store would keep every retained version on every instance, and restore them all
 * before the first record. A thread reads the small manifests instead, and fetches the one version
 * that is wanted.
 *
 * <p>All writers share one transactional id. Taking it fences whoever held it, which makes a lock
 * that a crash cannot leave behind, so versions never repeat.
 */
@NullMarked
package io.cobrastreams.catalog;

import org.jspecify.annotations.NullMarked;
