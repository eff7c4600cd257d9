package dev.afterglow.tools.fuzz;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Two validators with real keys, few enough that most bytes of a proof matter. */
final class RealKeys {
    static final ValidatorSet VALIDATORS = ValidatorSet.of(7, 3);
    static final List<Identity> IDENTITIES = Stream.of(0, 1)
            .map(validator -> Identity.fromSeed(Hash.of(new byte[validator]).toBytes()))
            .toList();
    static final List<PublicIdentity> PUBLIC =
            IDENTITIES.stream().map(Identity::publicIdentity).toList();
    static final WalletKey WALLET = WalletKey.derive(KeyScheme.ML_DSA_44, new byte[32]);

    private RealKeys() {}

    static Genesis genesis() {
        Genesis.Tuning tuning = new Genesis.Tuning(Scheme.WOTS, 64, 400, 250, 4, 1);
        return new Genesis(VALIDATORS, PUBLIC, 1, tuning, "accounts", Accounts.settings(Map.of(WALLET.address(), 1L)));
    }
}
