package dev.afterglow.testnet.internal.solo;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** All that the scripted validators say in a run of good slots with empty blocks, signed beforehand. */
final class Script {
    final Cast cast;

    private final Parameters parameters;
    private final List<Block> blocks = new ArrayList<>();
    private final Map<Integer, KeyBatch> batches = new ConcurrentHashMap<>();

    /** By validator, slot and kind. */
    private final byte[][][][] votes;

    /** By slot and round. Every validator sends the same. */
    private final List<List<List<SignedCertificate>>> certificates = new ArrayList<>();

    private final Map<Long, List<Shred>> shreds = new ConcurrentHashMap<>();

    /** Signs for every validator but {@code node}, on all cores. The slots must lie in the first key batch. */
    Script(Genesis genesis, List<Identity> identities, int node, int slots, Runnable onValidatorSigned) {
        parameters = genesis.parameters();
        cast = Cast.of(genesis, identities);
        blocks.add(Block.genesis(genesis.networkId()));
        certificates.add(List.of());
        for (int slot = 1; slot <= slots; slot++) {
            blocks.add(new Block(slot, block(slot - 1), List.of(), parameters.stampsBlocks() ? new Stamp(0, 0) : null));
            certificates.add(cast.certificates(block(slot)));
        }
        votes = new byte[identities.size()][][][];
        IntStream.range(0, identities.size())
                .parallel()
                .filter(validator -> validator != node)
                .forEach(validator -> {
                    signAll(cast.actor(validator), validator);
                    onValidatorSigned.run();
                });
    }

    static Statement statement(Kind kind, BlockId block) {
        return new Statement(kind, block.slot(), 0, kind.namesHash() ? block.hash() : Hash.ZERO);
    }

    byte[] encode(Datagram datagram) {
        return new EpochWire(parameters).encode(0, datagram);
    }

    BlockId block(int slot) {
        return blocks.get(slot).id();
    }

    Collection<KeyBatch> batches() {
        return batches.values();
    }

    /** Returns the messages that a validator sends together. */
    List<byte[]> round(int validator, int slot, int round) {
        List<byte[]> messages = new ArrayList<>();
        certificates.get(slot).get(round).forEach(certificate -> messages.add(encode(certificate)));
        cast.rounds().get(round).forEach(kind -> messages.add(votes[validator][slot][kind.ordinal()]));
        return messages;
    }

    /** Returns nothing for the slots that the node leads. */
    List<Shred> shreds(long slot) {
        return shreds.getOrDefault(slot, List.of());
    }

    private void signAll(Cast.Actor actor, int validator) {
        if (actor.batch() != null) {
            batches.put(validator, actor.batch());
        }
        votes[validator] = new byte[blocks.size()][Kind.ALL.size()][];
        for (Block block : blocks.subList(1, blocks.size())) {
            for (Kind kind : cast.rounds().stream().flatMap(List::stream).toList()) {
                Statement statement = statement(kind, block.id());
                votes[validator][(int) block.slot()][kind.ordinal()] =
                        encode(new Signed(validator, statement, actor.signer().apply(statement)));
            }
            if (parameters.schedule().leader(block.slot()) == validator) {
                byte[] content = ByteWriter.encode(block.transactions(), Block::writeTransactions);
                Slice slice = Slice.unsigned(block.slot(), 0, true, block.parent(), content)
                        .withStamp(block.header().stamp());
                shreds.put(
                        block.slot(),
                        new ShredCoder()
                                .encode(slice.withSignature(actor.signer().apply(slice.statement()))));
            }
        }
    }
}
