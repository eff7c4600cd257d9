/** Encodes events, and finds past ones by type and value. */
@NullMarked
package dev.afterglow.dev.afterglow.ledger.internal.events;

import org.jspecify.annotations.NullMarked;
