/** The Merkle trees of the state and of the receipts, with their proofs. It touches no store. */
@NullMarked
package dev.afterglow.ledger.internal.tree;

import org.jspecify.annotations.NullMarked;
