/** The learners that Smile lacks, or has only in a form too slow or not portable enough. */
@NullMarked
package io.cobrastreams.machine.learn;

import org.jspecify.annotations.NullMarked;
