package dev.afterglow.dqs.internal.hash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

class KernelChoiceTest {
    private long now;
    private final Fake incumbent = new Fake(walks -> 1000, false);

    @Test
    void aKernelWinsOnceItIsCompiledAndFaster() throws Exception {
        Fake challenger = new Fake(walks -> walks < 30 ? 500_000 : 500, false);
        assertThat(winnerAgainst(challenger)).isSameAs(challenger);
    }

    @Test
    void aKernelThatIsNeverCompiledIsGivenUpSoon() throws Exception {
        Fake challenger = new Fake(walks -> 500_000, false);
        assertThat(winnerAgainst(challenger)).isSameAs(incumbent);
        assertThat(challenger.walks).isLessThan(50);
    }

    @Test
    void aSlowerKernelLoses() throws Exception {
        assertThat(winnerAgainst(new Fake(walks -> 1010, false))).isSameAs(incumbent);
    }

    @Test
    void aSlowerKernelLosesThoughTheOnlyQuietMomentFellToIt() throws Exception {
        Fake lucky = new Fake(walks -> walks == 60 ? 750 : 1100, false);
        assertThat(winnerAgainst(lucky)).isSameAs(incumbent);
    }

    @Test
    void aFasterKernelWinsThoughItIsOftenInterrupted() throws Exception {
        Fake interrupted = new Fake(walks -> walks % 5 == 0 ? 9000 : 500, false);
        assertThat(winnerAgainst(interrupted)).isSameAs(interrupted);
    }

    @Test
    void aFastKernelWithWrongBytesLoses() throws Exception {
        assertThat(winnerAgainst(new Fake(walks -> 10, true))).isSameAs(incumbent);
    }

    @Test
    void beatingAColdIncumbentIsNotEnough() throws Exception {
        Fake cold = new Fake(walks -> walks < 150 ? 3000 : 400, false);
        assertThat(new KernelRace(cold, new Fake(walks -> 500, false), () -> now, millis -> {}).winner())
                .isSameAs(cold);
    }

    private HashKernel winnerAgainst(HashKernel challenger) throws InterruptedException {
        return new KernelRace(incumbent, challenger, () -> now, millis -> {}).winner();
    }

    private final class Fake implements HashKernel {
        private final IntUnaryOperator nanos;
        private final boolean wrong;
        private int walks;

        Fake(IntUnaryOperator nanos, boolean wrong) {
            this.nanos = nanos;
            this.wrong = wrong;
        }

        @Override
        public String name() {
            return "fake";
        }

        @Override
        public void walk(Chains chains) {
            now += nanos.applyAsInt(walks++);
            chains.values[5] += wrong ? 1 : 0;
        }

        @Override
        public int grind(byte[] digest, Winternitz parameters) {
            return 0;
        }
    }
}
