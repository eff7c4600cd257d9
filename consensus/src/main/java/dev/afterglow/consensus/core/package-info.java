/**
 * Alpenglow's voting on Distributed Quorum Signatures, as state machines with no threads, clocks, sockets or disk. The
 * node and the fault search both drive {@link dev.afterglow.consensus.core.Runs}: events in, effects out. It starts a
 * {@link dev.afterglow.consensus.core.Replica} for each epoch, as {@code docs/epochs.md} describes.
 *
 * <p>A vote enters the {@code Pool}, which verifies it once it can matter, and raises weak and strong certificates.
 * The {@code Voter} decides this node's votes, the {@code Notary} journals and then signs them, and the
 * {@code Finalizer} moves the root. Blocks come from the {@code Leader}, from {@code Rotor} or from {@code Repair}.
 *
 * <p>Finalization rests on weak certificates alone, so it takes no more hops than with aggregate signatures. A weak
 * certificate may be one node's alone, though, so whatever ends this node's help to others waits for a strong one:
 * ParentReady, timers and pruning. {@code docs/protocol.md} has the rules and {@code docs/correctness.md} the argument.
 */
@NullMarked
package dev.afterglow.consensus.core;

import org.jspecify.annotations.NullMarked;
