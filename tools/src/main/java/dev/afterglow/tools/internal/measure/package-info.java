/** The command that measures a running network. */
@NullMarked
package dev.afterglow.tools.internal.measure;

import org.jspecify.annotations.NullMarked;
