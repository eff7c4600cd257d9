package dev.afterglow.dqs.keys;

/**
 * How a WOTS-TS signer fills the 12 free bytes of its nonce. The form is part of a {@link KeySchedule}, and schedules
 * of different forms share no key. So a network keeps the form that it began with.
 */
public enum NonceForm {
    /**
     * Zeros, so anyone can tell which digits a message will get. Whoever chooses what is signed can search ahead for two
     * messages with the same digits, in about 2^101 hashes. Only for networks that began with this form.
     */
    PUBLIC_COUNTER,
    /** Derived from the key's secret and the message, so only the signer can tell a message's digits. */
    SECRET
}
