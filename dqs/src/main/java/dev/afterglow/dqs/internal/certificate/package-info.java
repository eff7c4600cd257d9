/**
 * The state machine of a certificate, which both the library's participant and the node's pool run. It is pure: it has
 * no signatures, clock or I/O.
 */
@NullMarked
package dev.afterglow.dqs.internal.certificate;

import org.jspecify.annotations.NullMarked;
