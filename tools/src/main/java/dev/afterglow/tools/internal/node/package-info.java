/** The commands of a validator's operator, which make a network or an identity, run a node and recover it. */
@NullMarked
package dev.afterglow.tools.internal.node;

import org.jspecify.annotations.NullMarked;
