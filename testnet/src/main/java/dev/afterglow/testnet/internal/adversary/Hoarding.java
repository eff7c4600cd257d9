package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Once in a run, sends one peer every shred and vote that it is entitled to send, for all slots of the look-ahead. */
final class Hoarding {
    private static final byte[] PATH = new byte[Shred.PATH_BYTES];
    private static final List<byte[]> DATA = IntStream.range(0, Shred.PER_SLICE)
            .mapToObj(index -> new byte[] {0, 0, 0, 0, 0, 0, 0, (byte) index})
            .toList();
    private static final byte[] LONGEST_SIGNATURE = new byte[Signed.MAX_SIGNATURE_BYTES];

    /** No two of these conflict, so a node keeps them all. */
    private static final List<Kind> KINDS = Kind.ALL.stream()
            .filter(kind -> kind != Kind.SKIP && kind != Kind.FINAL && kind != Kind.SLICE)
            .toList();

    private final Conspirator member;
    private boolean done;

    Hoarding(Conspirator member) {
        this.member = member;
    }

    void onParentReady(long slot) {
        if (done || !member.tries(Tactic.HOARDING, 16)) {
            return;
        }
        done = true;
        int victim = member.anyPeer();
        List<Signed> votes = new ArrayList<>();
        for (long target = slot; target < slot + Parameters.LOOK_AHEAD; target++) {
            sendShreds(victim, target);
            addVotes(target, votes);
        }
        for (int from = 0; from < votes.size(); from += StreamMessage.MAX_SIGNED) {
            member.stream(
                    victim,
                    new StreamMessage.Resend(
                            votes.subList(from, Math.min(votes.size(), from + StreamMessage.MAX_SIGNED))));
        }
    }

    /** Each has a root of its own, so none is ever decoded and let go. */
    private void sendShreds(int victim, long slot) {
        Schedule schedule = member.parameters.schedule();
        for (int slice = 0; slice < member.parameters.maxSlices() && schedule.leader(slot) != victim; slice++) {
            for (int index = 0; index < Shred.PER_SLICE; index++) {
                if (schedule.relay(slot, slice, index) == member.self) {
                    member.emit(new Effect.Send(victim, new Shred(slot, slice, index, PATH, DATA.get(index))));
                }
            }
        }
    }

    private void addVotes(long slot, List<Signed> votes) {
        for (Kind kind : KINDS) {
            for (int index = 0; index < kind.allowance(); index++) {
                Hash hash = kind.namesHash() ? new Hash(slot, kind.ordinal(), index, 0) : Hash.ZERO;
                votes.add(new Signed(member.self, new Statement(kind, slot, index, hash), LONGEST_SIGNATURE));
            }
        }
    }
}
