package dev.afterglow.consensus.core;

import java.util.List;

/** Some effects, in order, that name the same epoch and number their peers in the same way. */
public record Output(Audience audience, List<Effect> effects) {}
