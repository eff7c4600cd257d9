/** Applies committed blocks to the application's state, and compares the result with the peers'. */
@NullMarked
package dev.afterglow.consensus.node.internal.execution;

import org.jspecify.annotations.NullMarked;
