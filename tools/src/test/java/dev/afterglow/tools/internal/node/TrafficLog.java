package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.scaffold.Tap;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes down each signature that one process sends, and each block that it holds final, for {@link Eavesdropper}. A
 * line reaches the kernel before its message can leave, so SIGKILL loses none.
 *
 * <pre>
 * DATAGRAM|SLICE|RESEND|WITNESS|PROOF  epoch signer kind slot index hash signature-digest
 * SHRED                                epoch leader SLICE slot index root -
 * FINAL|COMMIT                         slot hash
 * </pre>
 */
final class TrafficLog implements Tap, NodeObserver, AutoCloseable {
    /** How a signature travelled. A shred holds only a part of one, but its root stands for the whole signed slice. */
    enum Route {
        DATAGRAM,
        SHRED,
        SLICE,
        RESEND,
        WITNESS,
        PROOF
    }

    private final OutputStream file;
    private final EpochWire wire;
    private final Map<Long, Audience> runs = new HashMap<>();
    private final Coder coder = new ShredCoder();
    private final Set<String> written = new HashSet<>();
    private final Map<Integer, Shred> pieces = new HashMap<>();
    private Hash rootOfPieces = Hash.ZERO;

    TrafficLog(Path path, Home home) throws IOException {
        file = new FileOutputStream(path.toFile());
        wire = new EpochWire(home.genesis().parameters());
    }

    @Override
    public void onSend(int peer, TrafficClass traffic, byte[] message) {
        if (traffic == TrafficClass.STREAM) {
            if ((message[0] & 0xff) < Wire.FIRST_NODE_TAG) onFrame(wire.decodeStream(peer, message));
            return;
        }
        Event.InEpoch named = wire.decodeDatagram(0, message);
        Audience run = runs.get(named.epoch());
        Datagram datagram = ((Event.Received) named.event()).datagram();
        if (datagram instanceof Shred shred) {
            onShred(run, shred);
        } else if (datagram instanceof Signed own) {
            write(Route.DATAGRAM, run.epoch(), new Signed(run.self(), own.statement(), own.signature()));
        }
    }

    /** Effects are seen before they are carried out, so this is earlier than any client could hear of the block. */
    void onEffects(Audience audience, List<Effect> effects) {
        if (audience.run() != null) runs.put(audience.epoch(), audience);
        for (Effect effect : effects) {
            if (effect instanceof Effect.Finalized finalized) {
                write("FINAL", finalized.block().slot(), finalized.block().hash());
            } else if (effect instanceof Effect.Commit commit) {
                write(
                        "FINAL",
                        commit.proof().block().slot(),
                        commit.proof().block().hash());
            }
        }
    }

    @Override
    public void onCommitted(BlockId tip) {
        write("COMMIT", tip.slot(), tip.hash());
    }

    private void onFrame(Event.InEpoch named) {
        StreamMessage message = ((Event.Streamed) named.event()).message();
        if (message instanceof StreamMessage.Resend resend) {
            resend.messages().forEach(signed -> write(Route.RESEND, named.epoch(), signed));
        } else if (message instanceof StreamMessage.Witness witness) {
            witness.messages().forEach(signed -> write(Route.WITNESS, named.epoch(), signed));
        } else if (message instanceof StreamMessage.Root root) {
            root.proof()
                    .messages()
                    .forEach(attested -> write(Route.PROOF, root.proof().epoch(), attested.message()));
        }
    }

    private void onShred(Audience run, Shred shred) {
        int self = run.self();
        int leader = run.run().schedule().leader(shred.slot());
        Hash root = coder.rootOf(shred);
        write(Route.SHRED, run.epoch(), leader, Kind.SLICE, shred.slot(), shred.slice(), root, "-");
        if (leader != self) return;
        if (!root.equals(rootOfPieces)) {
            rootOfPieces = root;
            pieces.clear();
        }
        if (pieces.put(shred.index(), shred) == null && pieces.size() == Shred.NEEDED) {
            Slice slice = Objects.requireNonNull(coder.decode(root, List.copyOf(pieces.values())));
            write(Route.SLICE, run.epoch(), new Signed(self, slice.statement(), slice.signature()));
        }
    }

    private void write(Route route, long epoch, Signed signed) {
        Statement statement = signed.statement();
        write(
                route,
                epoch,
                signed.signer(),
                statement.kind(),
                statement.slot(),
                statement.index(),
                statement.hash(),
                Hash.of(signed.signature()));
    }

    private synchronized void write(Object... fields) {
        String line = Stream.of(fields).map(String::valueOf).collect(Collectors.joining(" ", "", "\n"));
        try {
            if (written.add(line)) file.write(line.getBytes(StandardCharsets.US_ASCII));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
