package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.ScriptedChain;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class FollowerPortTest {
    @Test
    @SuppressWarnings("NullAway") // Finding a checker touches no store or link.
    void aSetThatALateLinkCorrectsGetsANewChecker() {
        Genesis genesis = new ScriptedChain(1).genesis();
        AtomicReference<Roster> set = new AtomicReference<>(genesis.roster());
        FollowSetup setup =
                new FollowSetup(genesis, null, null, null, null, List.of(), 0, null, epoch -> set.get(), null, null);
        FollowerPort port = new FollowerPort(setup, null, null, slot -> {});
        ProofChecker presumed = port.checker(3);
        assertThat(port.checker(3)).isSameAs(presumed);

        set.set(ScriptedChain.setOf("4,5"));

        assertThat(port.checker(3)).isNotNull().isNotSameAs(presumed);
    }
}
