/** Sorted keys and values with views of the past, on disk for a node and in memory for tests. */
@NullMarked
package dev.afterglow.dev.afterglow.ledger.internal.tables;

import org.jspecify.annotations.NullMarked;
