package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.node.internal.execution.StateReport;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.fuzz.FuzzTarget;
import dev.afterglow.tools.fuzz.Oracles;
import java.util.List;

/** The frames in which nodes forward transactions and report state hashes. */
public final class NodeFrameTarget implements FuzzTarget {
    @Override
    public List<byte[]> seeds() {
        return List.of(Frames.of(List.of(new byte[1], new byte[200])), new StateReport(300, Hash.ZERO).toFrame());
    }

    @Override
    public boolean run(byte[] frame) {
        return switch (frame.length == 0 ? 0 : frame[0]) {
            case Frames.TRANSACTIONS ->
                Oracles.canonical(frame, Frames::transactions, Frames::of).isPresent();
            case StateReport.TAG ->
                Oracles.canonical(frame, StateReport::ofFrame, StateReport::toFrame)
                        .isPresent();
            default -> false;
        };
    }
}
