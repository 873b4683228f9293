/** Trees: their learners, their flat form and its walks. The only user of Smile. */
@NullMarked
package io.cobrastreams.machine.tree;

import org.jspecify.annotations.NullMarked;
