/**
 * What tests, benchmarks and local networks put around a transport. It reaches one only through {@code TransportSeam},
 * and nothing that a validator runs depends on it.
 */
@NullMarked
package dev.afterglow.net.internal.scaffold;

import org.jspecify.annotations.NullMarked;
