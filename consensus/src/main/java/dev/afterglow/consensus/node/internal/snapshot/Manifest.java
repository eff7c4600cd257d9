package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a snapshot file says of itself.
 *
 * @param block the last that was executed
 * @param checkpoint that block's; null in the export of a version 1 home, which nothing proves
 */
public record Manifest(
        String application,
        Hash network,
        BlockHeader block,
        @Nullable LinkedCheckpoint checkpoint) {
    private static final int MOST_NAME_BYTES = 1024;

    public Manifest {
        if (checkpoint != null) {
            Checkpoint body = checkpoint.signed().body();
            if (!body.block().equals(block.id()) || !body.network().equals(network)) {
                throw new MalformedException("the file is damaged: its checkpoint is that of another block");
            }
        }
    }

    private record Opening(String application, Hash network, BlockHeader block, boolean proven, int links) {}

    static Manifest read(Records.Reader records) throws IOException {
        Opening opening = records.read(in -> new Opening(
                new String(in.sized(MOST_NAME_BYTES), StandardCharsets.UTF_8),
                in.hash(),
                BlockHeader.read(in),
                in.flag(),
                in.count(Integer.MAX_VALUE)));
        if (!opening.proven && opening.links > 0) {
            throw records.damaged("has links but no checkpoint");
        }
        List<Link> links = new ArrayList<>();
        while (links.size() < opening.links) {
            links.add(records.read(Link::read));
        }
        return new Manifest(
                opening.application,
                opening.network,
                opening.block,
                opening.proven ? new LinkedCheckpoint(links, records.read(SignedCheckpoint::read)) : null);
    }

    void write(Records.Writer records) throws IOException {
        List<Link> links = checkpoint == null ? List.of() : checkpoint.links();
        records.write(block, (header, out) -> {
            header.write(out.sized(application.getBytes(StandardCharsets.UTF_8)).hash(network));
            out.flag(checkpoint != null).varint(links.size());
        });
        for (Link link : links) {
            records.write(link, Link::write);
        }
        if (checkpoint != null) {
            records.write(checkpoint.signed(), SignedCheckpoint::write);
        }
    }
}
