package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Machine;

/** A way to take a query down many trees at once. All implementations give the same bits. */
interface TreeWalk {
  /** Returns what sums the trees' outputs. */
  Machine over(TreeLayout layout);
}
