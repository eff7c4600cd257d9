package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A signed message with all that is needed to check it from genesis alone.
 *
 * @param path the Merkle path of a key that was published in its batch; empty if the signature holds the path
 * @param batchSignature the signer's identity signature on the batch
 */
public record Attested(Signed message, byte[] path, byte[] batchSignature) {
    private static final int MAX_MESSAGES = 4 * Signed.MAX_VALIDATORS;
    private static final int MAX_PATH_BYTES = 1024;
    private static final int MAX_BATCH_SIGNATURE_BYTES = 8 * 1024;
    private static final int ITEMS_IN_ANY_PROOF = 1024;
    /** A real message is longer with its path, and empty ones would take twenty times their length once decoded. */
    private static final int BYTES_PER_FURTHER_ITEM = 64;

    /** Tells whether nothing comes with the message, as nothing does with a key that genesis lists. */
    public boolean isBare() {
        return path.length == 0 && batchSignature.length == 0;
    }

    /** Reads what {@link #writeAll} wrote. */
    public static List<Attested> readAll(ByteReader in) {
        in.limitItems(ITEMS_IN_ANY_PROOF + in.remaining() / BYTES_PER_FURTHER_ITEM);
        List<byte[]> batches = in.list(MAX_MESSAGES, item -> item.sized(MAX_BATCH_SIGNATURE_BYTES));
        return in.list(
                MAX_MESSAGES,
                item -> new Attested(
                        Signed.read(item), item.sized(MAX_PATH_BYTES), batches.get(item.count(batches.size() - 1))));
    }

    /** Writes each batch signature once, then the messages, each with its path and the number of its batch. */
    public static void writeAll(List<Attested> all, ByteWriter out) {
        List<byte[]> batches = new ArrayList<>();
        Map<Integer, Integer> latestOfSigner = new HashMap<>();
        int[] numbers = new int[all.size()];
        for (int i = 0; i < numbers.length; i++) {
            Attested next = all.get(i);
            Integer number = latestOfSigner.get(next.message.signer());
            if (number == null || !Arrays.equals(batches.get(number), next.batchSignature)) {
                number = batches.size();
                batches.add(next.batchSignature);
                latestOfSigner.put(next.message.signer(), number);
            }
            numbers[i] = number;
        }
        out.list(batches, (batch, item) -> item.lasting(batch)).varint(numbers.length);
        for (int i = 0; i < numbers.length; i++) {
            all.get(i).message.write(out);
            out.sized(all.get(i).path).varint(numbers[i]);
        }
    }
}
