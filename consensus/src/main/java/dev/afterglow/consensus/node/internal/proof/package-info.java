/** Proofs of finality and of misconduct as JSON, and their checking against genesis alone. */
@NullMarked
package dev.afterglow.consensus.node.internal.proof;

import org.jspecify.annotations.NullMarked;
