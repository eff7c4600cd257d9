package dev.afterglow.consensus.core.internal.message;

/** A message that travels by UDP: a vote, approval or certificate, sent until acknowledged, or a shred, sent once. */
public sealed interface Datagram permits Signed, SignedCertificate, Shred {
    long slot();
}
