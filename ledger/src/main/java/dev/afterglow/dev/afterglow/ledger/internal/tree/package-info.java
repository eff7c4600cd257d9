/** The Merkle trees of a checkpoint, and their proofs. Nothing here touches a store. */
@NullMarked
package dev.afterglow.dev.afterglow.ledger.internal.tree;

import org.jspecify.annotations.NullMarked;
