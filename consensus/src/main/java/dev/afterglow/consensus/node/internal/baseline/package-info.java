/** The keys of Alpenglow as published, whose certificates travel whole: the baselines that DQS is measured against. */
@NullMarked
package dev.afterglow.consensus.node.internal.baseline;

import org.jspecify.annotations.NullMarked;
