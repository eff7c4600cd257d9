/** The JSON mapper and typed access to fields, shared by the RPC and by proofs. */
@NullMarked
package dev.afterglow.consensus.node.internal.json;

import org.jspecify.annotations.NullMarked;
