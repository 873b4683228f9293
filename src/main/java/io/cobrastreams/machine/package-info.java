/** What a machine and a learner are, and the rows that they are fitted on. */
@NullMarked
package io.cobrastreams.machine;

import org.jspecify.annotations.NullMarked;
