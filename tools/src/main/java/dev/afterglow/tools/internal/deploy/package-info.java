/** Writes the files that run a network under Docker Compose or Kubernetes. */
@NullMarked
package dev.afterglow.tools.internal.deploy;

import org.jspecify.annotations.NullMarked;
