package dev.afterglow.ledger;

/**
 * Who sent a transaction, as {@link Application#check} established. The mempool keeps each sender's transactions in the
 * order of their sequence numbers.
 *
 * @param sender any text of up to 128 characters that names the sender
 * @param sequence the transaction's place among the sender's, from 0
 */
public record Origin(String sender, long sequence) {
    /** For a transaction that has no sender, and no order but that of arrival. */
    public static final Origin NONE = new Origin("", 0);

    private static final int MAX_SENDER_LENGTH = 128;

    /** Throws {@link IllegalArgumentException} for a sender that is too long, or a negative number. */
    public Origin {
        if (sender.length() > MAX_SENDER_LENGTH) {
            throw new IllegalArgumentException("a sender has at most " + MAX_SENDER_LENGTH + " characters");
        }
        if (sequence < 0) {
            throw new IllegalArgumentException("a sequence number is not negative: " + sequence);
        }
    }

    /** Returns whether there is a sender whose order is to be kept. */
    public boolean isOrdered() {
        return !sender.isEmpty();
    }
}
