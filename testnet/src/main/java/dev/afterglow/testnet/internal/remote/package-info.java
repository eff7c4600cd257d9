/** Measures a network that is already running, through its nodes' RPC ports alone. */
@NullMarked
package dev.afterglow.testnet.internal.remote;

import org.jspecify.annotations.NullMarked;
