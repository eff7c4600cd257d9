/** The sweep command: many runs over options and seeds, kept in a folder, and summed up with confidence intervals. */
@NullMarked
package dev.afterglow.tools.internal.sweep;

import org.jspecify.annotations.NullMarked;
