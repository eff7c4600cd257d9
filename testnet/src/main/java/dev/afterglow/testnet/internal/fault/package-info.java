/**
 * Faults on a timeline: how they are written, and what they do to links. The cluster and the simulator carry them out.
 */
@NullMarked
package dev.afterglow.testnet.internal.fault;

import org.jspecify.annotations.NullMarked;
