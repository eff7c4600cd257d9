/** The command that checks proofs and evidence offline. */
@NullMarked
package dev.afterglow.tools.internal.proof;

import org.jspecify.annotations.NullMarked;
