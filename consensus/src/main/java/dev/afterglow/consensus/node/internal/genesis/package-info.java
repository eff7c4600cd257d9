/** What defines a network, and the keys that follow from it. */
@NullMarked
package dev.afterglow.consensus.node.internal.genesis;

import org.jspecify.annotations.NullMarked;
