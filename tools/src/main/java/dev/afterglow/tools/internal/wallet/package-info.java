/** The commands that make wallet keys, send transactions to a node, and ask it questions. */
@NullMarked
package dev.afterglow.tools.internal.wallet;

import org.jspecify.annotations.NullMarked;
