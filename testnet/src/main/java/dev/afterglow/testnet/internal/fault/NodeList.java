package dev.afterglow.testnet.internal.fault;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Nodes as a fault names them: {@code 0,2,5-9}. */
final class NodeList {
    private static final Pattern ITEM = Pattern.compile("(?:node)?(\\d{1,9})(?:(?:-|\\.\\.)(?:node)?(\\d{1,9}))?");

    private NodeList() {}

    /** Reads a list of nodes that a network of this size has. */
    static List<Integer> parse(String text, int size) {
        List<Integer> nodes = new ArrayList<>();
        for (String item : text.split(",", -1)) {
            Matcher matcher = ITEM.matcher(item);
            if (!matcher.matches())
                throw new InputException("'" + text + "' is not a list of nodes, such as 2 or 0,3-5");
            int first = Integer.parseInt(matcher.group(1));
            int last = matcher.group(2) == null ? first : Integer.parseInt(matcher.group(2));
            if (last < first) throw new InputException(item + " ends before it begins");
            requireExists(last, size);
            IntStream.rangeClosed(first, last).forEach(nodes::add);
            if (nodes.size() > size) throw new InputException("'" + text + "' names a node twice");
        }
        return nodes;
    }

    static void requireExists(int node, int size) {
        if (node < 0 || node >= size) {
            throw new InputException("there is no node " + node + "; the nodes are 0 to " + (size - 1));
        }
    }

    /** Three or more nodes in a row become a range. */
    static String spell(List<Integer> nodes) {
        StringJoiner text = new StringJoiner(",");
        int first = 0;
        while (first < nodes.size()) {
            int last = first;
            while (last + 1 < nodes.size() && nodes.get(last + 1) == nodes.get(last) + 1) last++;
            boolean range = last - first >= 2;
            text.add(
                    range
                            ? nodes.get(first) + "-" + nodes.get(last)
                            : nodes.get(first).toString());
            first = range ? last + 1 : first + 1;
        }
        return text.toString();
    }
}
