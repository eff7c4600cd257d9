/** Indexes the application's events, and finds them by type and by attribute. */
@NullMarked
package dev.afterglow.ledger.internal.events;

import org.jspecify.annotations.NullMarked;
