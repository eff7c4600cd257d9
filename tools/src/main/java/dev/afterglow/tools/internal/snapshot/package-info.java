/** The commands that save, export and verify snapshot files. */
@NullMarked
package dev.afterglow.tools.internal.snapshot;

import org.jspecify.annotations.NullMarked;
