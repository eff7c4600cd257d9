package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import java.nio.file.Path;
import java.util.List;

/** What {@code init} and {@code genesis} print as JSON. */
record GenesisSummary(String genesis, String network, long epochSlots, List<Member> validators) {
    record Member(String id, long stake, String address) {}

    static GenesisSummary of(Genesis genesis, Path file) {
        return new GenesisSummary(
                file.toString(),
                genesis.networkId().toString(),
                genesis.rules().epochSlots(),
                genesis.roster().members().stream()
                        .map(member -> new Member(member.id(), member.stake(), member.address()))
                        .toList());
    }
}
