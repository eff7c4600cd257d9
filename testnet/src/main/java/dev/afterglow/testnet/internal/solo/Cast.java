package dev.afterglow.testnet.internal.solo;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How the scripted validators sign, and what they send in a good slot. */
interface Cast {
    /** One validator's keys, and the batch that it publishes, if any. */
    record Actor(
            Function<Statement, byte[]> signer, @Nullable KeyBatch batch) {}

    static Cast of(Genesis genesis, List<Identity> identities) {
        Baseline baseline = genesis.tuning().scheme().baseline();
        return baseline == null ? new DqsCast(genesis, identities) : new BaselineCast(baseline, genesis, identities);
    }

    /** Takes long, and may run on any thread. */
    Actor actor(int validator);

    /** Returns the kinds that each validator signs, in the four datagrams of its slot. */
    List<List<Kind>> rounds();

    /** Returns the certificate, if any, that each validator adds to each of those datagrams. */
    default List<List<SignedCertificate>> certificates(BlockId block) {
        return Collections.nCopies(rounds().size(), List.of());
    }

    /** Returns the keys with which the node can check the script. */
    default Keys keysOf(int node, Keys own) {
        return own;
    }
}
