package dev.afterglow.testnet.internal.remote;

import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.io.IOException;
import java.util.Optional;

/** What a node tells of the present epoch, in a network that has more than one. */
record EpochFacts(long epochSlots, Roster roster) {

    /** Returns nothing for a network of one endless epoch. */
    static Optional<EpochFacts> ask(NodeLine node) throws IOException, InterruptedException {
        Field status = new Field("", node.call("getStatus").result());
        if (!status.get("version").isPresent() || status.get("version").whole(1, Integer.MAX_VALUE) == 1)
            return Optional.empty();
        Field result = new Field("", node.call("getEpoch").result());
        if (result.get("endSlot").value().isNull()) return Optional.empty();
        long length = result.get("endSlot").slot() / (result.get("epoch").slot() + 1);
        Field members = result.get("validators");
        try {
            return Optional.of(new EpochFacts(
                    length,
                    new Roster(members.items().stream().map(EpochFacts::member).toList())));
        } catch (IllegalArgumentException e) {
            throw members.wrong("is wrong: " + e.getMessage());
        }
    }

    private static Validator member(Field entry) {
        return new Validator(
                PublicIdentity.of(entry.get("identity").bytes()),
                entry.get("stake").amount(1, Long.MAX_VALUE),
                entry.get("address").text());
    }
}
