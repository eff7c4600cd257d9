package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.home.Home;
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
 * DATAGRAM|SLICE|RESEND|WITNESS|PROOF  signer kind slot index hash signature-digest
 * SHRED                                leader SLICE slot index root -
 * FINAL|COMMIT                         slot hash
 * </pre>
 */
final class TrafficLog implements Tap, AutoCloseable {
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
    private final int self;
    private final Schedule schedule;
    private final Coder coder = new ShredCoder();
    private final Set<String> written = new HashSet<>();
    private final Map<Integer, Shred> pieces = new HashMap<>();
    private Hash rootOfPieces = Hash.ZERO;

    TrafficLog(Path path, Home home) throws IOException {
        file = new FileOutputStream(path.toFile());
        self = home.validator();
        schedule = home.genesis().parameters().schedule();
    }

    @Override
    public void onSend(int peer, TrafficClass traffic, byte[] message) {
        if (traffic == TrafficClass.STREAM) {
            if ((message[0] & 0xff) < Wire.FIRST_NODE_TAG) onFrame(Wire.decodeStream(message));
            return;
        }
        Datagram datagram = Wire.decodeDatagram(self, message);
        if (datagram instanceof Shred shred) {
            onShred(shred);
        } else {
            write(Route.DATAGRAM, (Signed) datagram);
        }
    }

    /** Effects are seen before they are carried out, so this is earlier than any client could hear of the block. */
    void onEffect(Effect effect) {
        if (effect instanceof Effect.Finalized finalized) {
            write("FINAL", finalized.block().slot(), finalized.block().hash());
        } else if (effect instanceof Effect.Commit commit) {
            write(
                    "COMMIT",
                    commit.proof().block().slot(),
                    commit.proof().block().hash());
        }
    }

    private void onFrame(StreamMessage message) {
        if (message instanceof StreamMessage.Resend resend) {
            resend.messages().forEach(signed -> write(Route.RESEND, signed));
        } else if (message instanceof StreamMessage.Witness witness) {
            witness.messages().forEach(signed -> write(Route.WITNESS, signed));
        } else if (message instanceof StreamMessage.Root root) {
            root.proof().messages().forEach(attested -> write(Route.PROOF, attested.message()));
        }
    }

    private void onShred(Shred shred) {
        int leader = schedule.leader(shred.slot());
        Hash root = coder.rootOf(shred);
        write(Route.SHRED, leader, Kind.SLICE, shred.slot(), shred.slice(), root, "-");
        if (leader != self) return;
        if (!root.equals(rootOfPieces)) {
            rootOfPieces = root;
            pieces.clear();
        }
        if (pieces.put(shred.index(), shred) == null && pieces.size() == Shred.NEEDED) {
            Slice slice = Objects.requireNonNull(coder.decode(root, List.copyOf(pieces.values())));
            write(Route.SLICE, new Signed(self, slice.statement(), slice.signature()));
        }
    }

    private void write(Route route, Signed signed) {
        Statement statement = signed.statement();
        write(
                route,
                signed.signer(),
                statement.kind(),
                statement.slot(),
                statement.index(),
                statement.hash(),
                Hash.of(signed.signature()));
    }

    private void write(Object... fields) {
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
