/** What has just happened under each of a record's keys, with a label or without. */
@NullMarked
package io.cobrastreams.activity;

import org.jspecify.annotations.NullMarked;
