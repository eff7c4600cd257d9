package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;

/** Abuses detours: gets itself followed by approving Final before anyone can, and then sends false shortcuts. */
final class CrookedGuide {
    private static final List<Kind> PASSED_ON =
            List.of(Kind.FINAL, Kind.APPROVE_FINAL, Kind.APPROVE_NOTAR_BY_REFERENCE);

    private final Conspirator member;

    CrookedGuide(Conspirator member) {
        this.member = member;
    }

    /** Acts before the slot's votes are out, so that a forgery that was kept would take the place of a true one. */
    void onBlock(long slot) {
        if (!member.keys.canSign(slot) || !member.tries(Tactic.FALSE_SHORTCUTS, 3)) {
            return;
        }
        Statement approval = new Statement(Kind.APPROVE_FINAL, slot, 0, Hash.ZERO);
        Signed own = new Signed(member.self, approval, member.keys.sign(approval));
        member.send(own, peer -> true);
        int size = member.parameters.validators().size();
        List<Signed> forged = new ArrayList<>(List.of(own, own));
        Kind kind = PASSED_ON.get(member.dice.nextInt(PASSED_ON.size()));
        // One signer more than there are, and the receiver among them.
        for (int signer = 0; signer <= size; signer++) {
            forged.add(new Signed(signer, new Statement(kind, slot, 0, Hash.ZERO), own.signature()));
        }
        for (int peer = 0; peer < size; peer++) {
            member.stream(
                    peer,
                    member.dice.nextInt(8) == 0 ? new StreamMessage.Follow() : new StreamMessage.Shortcut(forged));
        }
    }

    /** Returns a true shortcut with some of its messages left out, repeated, or moved to the next slot. */
    StreamMessage spoil(StreamMessage.Shortcut shortcut) {
        if (!member.tries(Tactic.FALSE_SHORTCUTS, 2)) {
            return shortcut;
        }
        List<Signed> spoiled = new ArrayList<>();
        for (Signed message : shortcut.messages()) {
            switch (member.dice.nextInt(4)) {
                case 0 -> spoiled.addAll(List.of(message, message));
                case 1 ->
                    spoiled.add(new Signed(
                            message.signer(),
                            new Statement(message.kind(), message.slot() + 1, 0, Hash.ZERO),
                            message.signature()));
                case 2 -> spoiled.add(message);
                default -> {}
            }
        }
        return new StreamMessage.Shortcut(spoiled);
    }
}
