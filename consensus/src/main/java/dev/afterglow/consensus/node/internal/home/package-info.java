/** A validator's home: the files that hold its genesis, identity and settings, and the making of new ones. */
@NullMarked
package dev.afterglow.consensus.node.internal.home;

import org.jspecify.annotations.NullMarked;
