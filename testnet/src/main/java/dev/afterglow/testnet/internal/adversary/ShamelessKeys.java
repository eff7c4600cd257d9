package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.testnet.internal.sim.ForwardingKeys;

/** Keys that disown what they have signed, so that a replica does not stop when a peer shows it a double vote. */
public final class ShamelessKeys extends ForwardingKeys {
    private long lowestLiveSlot = 1;

    public ShamelessKeys(Keys keys) {
        super(keys);
    }

    @Override
    public boolean recognizes(Signed message) {
        return false;
    }

    @Override
    public void forgetBelow(long slot) {
        lowestLiveSlot = Math.max(lowestLiveSlot, slot);
        super.forgetBelow(slot);
    }

    long lowestLiveSlot() {
        return lowestLiveSlot;
    }

    boolean canSign(long slot) {
        return slot >= lowestLiveSlot;
    }
}
