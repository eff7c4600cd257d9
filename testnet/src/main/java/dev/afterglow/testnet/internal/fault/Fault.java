package dev.afterglow.testnet.internal.fault;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/** Something that is done to a running network. Each prints as it is written on the command line. */
public sealed interface Fault {
    /** Tells whether it ends a fault, so that the time to recover runs from it. */
    default boolean isRepair() {
        return false;
    }

    /** The node ends at once. What it has stored stays. */
    record Kill(int node) implements Fault {
        @Override
        public String toString() {
            return "kill " + node;
        }
    }

    /** The node starts again from what it had stored. */
    record Restart(int node) implements Fault {
        @Override
        public boolean isRepair() {
            return true;
        }

        @Override
        public String toString() {
            return "restart " + node;
        }
    }

    /** Nothing passes between sides. The nodes that no side names are one more. It replaces an earlier partition. */
    record Partition(List<List<Integer>> sides) implements Fault {
        public Partition {
            sides = sides.stream().map(List::copyOf).toList();
        }

        /** Throws {@link InputException} unless the sides split a network of this size. */
        public static Partition checked(List<List<Integer>> sides, int size) {
            BitSet named = new BitSet();
            for (int node : sides.stream().flatMap(List::stream).toList()) {
                NodeList.requireExists(node, size);
                if (named.get(node)) throw new InputException("the partition names node " + node + " twice");
                named.set(node);
            }
            if (named.isEmpty() || (sides.size() == 1 && named.cardinality() == size)) {
                throw new InputException("a partition needs nodes on at least two sides");
            }
            return new Partition(sides);
        }

        @Override
        public String toString() {
            return sides.stream().map(NodeList::spell).collect(Collectors.joining("/", "partition ", ""));
        }
    }

    /** Every link is again as it was when the run began. */
    record Heal() implements Fault {
        @Override
        public boolean isRepair() {
            return true;
        }

        @Override
        public String toString() {
            return "heal";
        }
    }

    /** Every link loses this share of its datagrams, from 0 to 1. */
    record Loss(double share) implements Fault {
        @Override
        public boolean isRepair() {
            return share == 0;
        }

        @Override
        public String toString() {
            return "loss " + plain(BigDecimal.valueOf(share).movePointRight(2));
        }
    }

    /** Whatever the node sends or is sent takes this much longer. */
    record Delay(int node, Duration extra) implements Fault {
        public static final Duration LONGEST = Duration.ofSeconds(10);

        @Override
        public boolean isRepair() {
            return extra.isZero();
        }

        @Override
        public String toString() {
            return "delay " + node + " " + plain(BigDecimal.valueOf(extra.toNanos(), 6));
        }
    }

    private static String plain(BigDecimal number) {
        return number.stripTrailingZeros().toPlainString();
    }
}
