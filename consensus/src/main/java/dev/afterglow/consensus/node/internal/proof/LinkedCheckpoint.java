package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A signed checkpoint with every link up to it, its own included, so that genesis is enough to check it. */
public record LinkedCheckpoint(List<Link> links, SignedCheckpoint signed) {

    public LinkedCheckpoint {
        links = List.copyOf(links);
    }

    public void write(ByteWriter out) {
        signed.write(out.list(links, Link::write));
    }

    /** Checks that more than 40% of a linked set's stake signed, and returns the sets that the checkpoint fixes. */
    public List<Roster> check(Genesis genesis) throws InvalidProofException {
        Trust trust = Trust.of(genesis);
        Map<Hash, Roster> linked = trust.follow(genesis.roster(), links);
        List<Roster> sets = new ArrayList<>();
        for (Hash hash : signed.body().sets()) {
            Roster set = linked.get(hash);
            if (set == null) {
                throw new InvalidProofException("wrong set: no link leads to the set " + hash.brief()
                        + ", which the checkpoint of slot " + signed.slot() + " names");
            }
            sets.add(set);
        }
        trust.accept(signed, sets.get(0));
        return sets;
    }
}
