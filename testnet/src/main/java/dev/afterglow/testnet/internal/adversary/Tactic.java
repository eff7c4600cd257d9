package dev.afterglow.testnet.internal.adversary;

/** The ways in which a coalition may misbehave. */
public enum Tactic {
    /** A leader gives different blocks to different validators. */
    EQUIVOCATION,
    /** A leader gives its block to some validators only, or to none. */
    WITHHELD_BLOCK,
    /** A leader signs slices that are badly coded, or make no valid block. */
    MALFORMED_BLOCK,
    /** A leader sends full blocks for its own windows far ahead, often on a made-up parent. */
    FUTURE_BLOCKS,
    SILENCE,
    /** Votes and approvals go to chosen validators only. */
    SELECTIVE_SENDING,
    DOUBLE_VOTES,
    /** Approvals of certificates that nobody holds. */
    FALSE_APPROVALS,
    /** Whatever a correct validator signs is seconded at once, toward chosen validators. Needs {@link Adversary#overhear}. */
    ECHO,
    /** Votes with false signatures, in another's name, or over the allowance. */
    FORGERY,
    /** A relay drops or damages shreds. */
    BAD_SHREDS,
    /** Wrong or missing replies to requests for blocks and proofs, and false claims about roots and signatures. */
    BAD_REPLIES,
    /** Key batches reach some validators only, or arrive damaged. */
    WITHHELD_KEYS,
    /** Bursts of votes for slots far ahead and long gone, and of requests. */
    FLOOD,
    /** Junk under every shred position and key that it has in the look-ahead, to fill one peer's memory. */
    HOARDING,
    /** Blocks and root proofs that nobody asked for. */
    UNREQUESTED_FRAMES,
    /** Key batches and replies that are longer than genesis allows. */
    OVERSIZED_FRAMES,
    /** Gets itself followed, and sends shortcuts with forged, repeated and misplaced messages. */
    FALSE_SHORTCUTS,
    /** Claims to be in later runs, withholds handovers and blocks, and offers void or ordinary blocks as a run's last. */
    FALSE_HANDOVERS,

    /** Certificates with too little stake, with signers who did not sign, or with another's signature. */
    FALSE_CERTIFICATES,
    /** Votes whose signatures are false alone and true in sum. Only stand-in signatures can be spoiled so. */
    CANCELLING_VOTES;

    /** Tells whether there is anything for it to attack, where certificates travel whole or where they do not. */
    public boolean applies(boolean sendsCertificates) {
        return switch (this) {
            case FALSE_CERTIFICATES, CANCELLING_VOTES -> sendsCertificates;
            case FALSE_APPROVALS, WITHHELD_KEYS, FALSE_SHORTCUTS, FALSE_HANDOVERS -> !sendsCertificates;
            default -> true;
        };
    }
}
