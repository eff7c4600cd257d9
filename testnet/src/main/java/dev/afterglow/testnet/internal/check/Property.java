package dev.afterglow.testnet.internal.check;

/** What is checked, the gravest first. */
public enum Property {
    AGREEMENT("all correct nodes finalize one chain"),
    CERTIFIED_CHAIN("no certificate contradicts a finalized block"),
    ONE_TIME_KEYS("no key signs two messages"),
    NO_SELF_EVIDENCE("no correct node gives evidence against itself"),
    ALLOWANCE("no correct node needs more keys than its allowance"),
    NO_VOID_BLOCK("no void block is committed, shown or proven"),
    FIXED_SETS("each run has the set that the chain fixed for it"),
    FIRST_SLOT("nothing is signed below a run's first slot"),
    BLOCK_TIME("no certified block's time is further ahead of the correct clocks than the tolerance"),
    TRUE_QUORUM("a weak certificate has a true quorum of votes behind it"),
    TRUE_APPROVALS("strong certificates, ready parents and roots have 60% of approvals behind them"),
    SYNC_BEFORE_SEND("nothing is signed before its journal entry is synced"),
    VOTED_BLOCK_ON_DISK("a block is synced before any vote for it"),
    HANDOVER_ON_DISK("the way into a run is synced before the journal's floor rises to it"),
    AUDITED("nothing new is journaled in a run until 60% of it have shown the node its signatures"),
    NO_FALSE_BLAME("no correct node takes a correct one for faulty"),
    KEEPS_RUNNING("no correct node stops or refuses to sign"),
    BOUNDED_MEMORY("a node keeps state for its live slots only, and within its bounds in bytes"),
    SCREENED_FRAMES("no frame is decoded that was not asked for, or is longer than genesis allows"),
    IN_ORDER("a correct leader's block holds each transaction once, and in its sender's order"),
    TRUE_OUTCOME("a node tells what became of a transaction that it accepted, and tells the truth"),
    SPREAD("strong certificates and ready parents reach every correct node within 2 delta"),
    CORRECT_LEADER("a correct leader's block is finalized in time"),
    SMOOTH_HANDOVER("a healthy handover skips no slot, and delays the next block by at most one slot time"),
    PROGRESS("the chain grows at every correct node once the network is timely"),
    LANDS("what a correct node accepted lands within three windows of correct leaders");

    private final String claim;

    Property(String claim) {
        this.claim = claim;
    }

    public String claim() {
        return claim;
    }
}
