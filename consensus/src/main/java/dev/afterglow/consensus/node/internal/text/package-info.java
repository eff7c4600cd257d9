/** Reads the text files that people write, and says what is wrong with them. */
@NullMarked
package dev.afterglow.consensus.node.internal.text;

import org.jspecify.annotations.NullMarked;
