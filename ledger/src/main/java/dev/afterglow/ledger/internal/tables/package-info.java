/** Sorted keys with views of the past, on disk for a node and in memory for an application's tests. */
@NullMarked
package dev.afterglow.ledger.internal.tables;

import org.jspecify.annotations.NullMarked;
