package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The same bytes as a block, a header and a slice's transactions. No other block may have a known block's id. */
final class BlockTarget implements FuzzTarget {
    /** Two slices' worth of one-byte transactions: the most objects that so many bytes can ask for. */
    static final Block TINY_TRANSACTIONS =
            new Block(1, Block.genesis(Hash.ZERO).id(), Collections.nCopies(28_000, new byte[1]));

    private final Block genesis = Block.genesis(Hash.ZERO);
    private final List<Block> known = List.of(
            genesis,
            new Block(1, genesis.id(), List.of(new byte[] {1, 2}, new byte[] {3})),
            new Block(ByteReader.MAX_SLOT, genesis.id(), List.of(new byte[200])));

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (Block block : known) {
            seeds.add(ByteWriter.encode(block, Block::write));
            seeds.add(ByteWriter.encode(block.header(), BlockHeader::write));
            seeds.add(ByteWriter.encode(block.transactions(), Block::writeTransactions));
        }
        seeds.add(ByteWriter.encode(TINY_TRANSACTIONS, Block::write));
        return seeds;
    }

    @Override
    public boolean run(byte[] input) {
        Optional<Block> block = Oracles.canonical(input, Oracles.decoder(Block::read), Oracles.encoder(Block::write));
        Optional<BlockHeader> header =
                Oracles.canonical(input, Oracles.decoder(BlockHeader::read), Oracles.encoder(BlockHeader::write));
        Optional<List<byte[]>> transactions = Oracles.canonical(
                input, Oracles.decoder(Block::readTransactions), Oracles.encoder(Block::writeTransactions));
        for (Block other : known) {
            if (block.isPresent() && block.get().id().equals(other.id())) {
                require(Arrays.equals(input, ByteWriter.encode(other, Block::write)), "an id names one block");
            }
            if (header.isPresent() && header.get().id().equals(other.id())) {
                require(header.get().equals(other.header()), "an id names one header");
            }
        }
        return block.isPresent() || header.isPresent() || transactions.isPresent();
    }
}
