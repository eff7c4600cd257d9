/** Runs the core on a real machine: feeds it events, and carries out its effects on sockets, stores and keys. */
@NullMarked
package dev.afterglow.consensus.node.internal.driver;

import org.jspecify.annotations.NullMarked;
