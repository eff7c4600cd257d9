package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.ledger.internal.chain.Hash;

/**
 * One thing that a node saw or did, flat enough to cross a pipe as a line.
 *
 * @param value a count where the kind says so, and else a {@link System#nanoTime}
 * @param block the block that was finalized or counted, and else {@link Hash#ZERO}
 */
public record Sighting(int node, Kind kind, long slot, long value, Hash block) {
    /** What was seen. Counts belong to the slot that the node was voting in. */
    public enum Kind {
        PROPOSED,
        BLOCK,
        VOTE,
        NOTAR,
        STRONG,
        PARENT_READY,
        FAST,
        SLOW,
        ANCESTOR,
        SKIPPED,
        /** The node is in an epoch whose set is not that of genesis. */
        ANOTHER_SET,
        /** A count of the transactions in a block. */
        TRANSACTIONS,
        /** A count of bytes. */
        VOTE_BYTES,
        /** A count of bytes. */
        CERTIFICATE_BYTES,
        SHRED_BYTES,
        /** A count of bytes, without key batches. */
        OTHER_BYTES,
        /** The size of the largest datagram so far. */
        LARGEST_DATAGRAM,
        /** A count of the messages that were delayed on purpose. */
        DELAYED,
        /** A count of those that left over 10 ms later than they should have. */
        OVERDUE
    }

    static Sighting parse(String line) {
        String[] words = line.split(" ", -1);
        return new Sighting(
                Integer.parseInt(words[0]),
                Kind.valueOf(words[1]),
                Long.parseLong(words[2]),
                Long.parseLong(words[3]),
                words.length > 4 ? Hash.fromHex(words[4]) : Hash.ZERO);
    }

    String toLine() {
        return node + " " + kind + " " + slot + " " + value + (block.equals(Hash.ZERO) ? "" : " " + block);
    }
}
