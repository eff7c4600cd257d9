/** The commands that write and check snapshot files. */
@NullMarked
package dev.afterglow.dev.afterglow.tools.internal.snapshot;

import org.jspecify.annotations.NullMarked;
