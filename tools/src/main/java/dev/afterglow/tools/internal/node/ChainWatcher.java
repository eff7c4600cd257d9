package dev.afterglow.tools.internal.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * Learns from another node how far the network has come since a validator stopped.
 *
 * <p>A proof shows that the network got at least that far, but not that it got no further. So the node must be seen to
 * finalize past all that it, or the home, knew at first. Its bare word can only make us wait; only a proof is returned.
 *
 * <p>A node that lags is allowed for in time and not in slots, since leaders may end their blocks early: once the
 * validator has been gone for as long as the node may lag, the node has seen all that the validator could.
 */
final class ChainWatcher {
    /**
     * How far a proof shows the network to have come.
     *
     * @param epoch that of the block after the proven one
     * @param slot that of the certified block, which may lie past the end of its epoch
     */
    record Reached(long epoch, long slot) {
        Reached max(Reached other) {
            return new Reached(Math.max(epoch, other.epoch), Math.max(slot, other.slot));
        }
    }

    private static final long POLL_MILLIS = 200;

    private final RpcClient node;
    private final Home home;
    private final String id;
    private final long lagNanos;
    private long goneSince;

    /** The validator is taken to have been stopped at {@code goneSince}, a {@link System#nanoTime}. */
    ChainWatcher(RpcClient node, Home home, Duration lag, long goneSince) {
        this.lagNanos = lag.toNanos();
        this.goneSince = goneSince;
        this.node = node;
        this.home = home;
        this.id = new Validator(home.identity().publicIdentity(), 1, "").id();
    }

    /** Returns what a block proves that the node finalized while we watched. */
    Reached awaitNewBlock(long slotToPass, Duration timeout) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + timeout.toNanos();
        JsonNode first = node.call("getStatus");
        requireAnotherNodeOfThisNetwork(first);
        long mark = Math.max(
                slotToPass,
                Math.max(first.path("slot").asLong(), first.path("rootSlot").asLong()));
        while (true) {
            boolean lagIsOver = System.nanoTime() - goneSince >= lagNanos;
            JsonNode ours = oursAmong(node.call("getValidators"));
            JsonNode status = node.call("getStatus");
            long slot = status.path("slot").asLong();
            mark = Math.max(mark, ours.path("lastVoteSlot").asLong());
            String obstacle = null;
            if (ours.path("connected").asBoolean()) {
                goneSince = System.nanoTime();
                obstacle = "is still linked to this validator; stop that wherever it runs";
            } else if (slot <= mark) {
                obstacle = "has finalized nothing past slot " + mark
                        + ". If the network needs this validator's stake to move, there is no safe way back";
            } else if (!status.path("healthy").asBoolean()) {
                obstacle = "is not keeping up with the network";
            } else if (lagIsOver) {
                return proven(slot);
            }
            if (obstacle != null && System.nanoTime() - deadline > 0) throw failure(obstacle);
            Thread.sleep(POLL_MILLIS);
        }
    }

    private void requireAnotherNodeOfThisNetwork(JsonNode status) throws IOException {
        Hash network = home.genesis().networkId();
        if (!status.path("network").asText().equals(network.toString())) {
            throw new InputException(node.address() + " is not a node of this home's network, " + network);
        }
        JsonNode number = status.path("validator");
        JsonNode validators = node.call("getValidators");
        if (number.isInt() && validators.path(number.asInt()).equals(oursAmong(validators))) {
            throw new InputException(node.address() + " is this validator itself; stop it, and name other nodes");
        }
    }

    /** Returns a missing node if the validator is not in the present set. The first release names no ids. */
    private JsonNode oursAmong(JsonNode validators) {
        if (home.genesis().version() == 1) return validators.path(home.validator());
        return validators
                .valueStream()
                .filter(entry -> entry.path("id").asText().equals(id))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private Reached proven(long slot) throws IOException {
        List<Claim> claims;
        try {
            claims = ProofJson.read(node.call("getFinalityProof", slot));
        } catch (MalformedException e) {
            throw failure("gave no readable proof for slot " + slot + ": " + e.getMessage());
        }
        if (!(claims.get(0) instanceof Claim.Final claim) || claim.block().slot() != slot) {
            throw failure("gave a proof of something else than slot " + slot);
        }
        ClaimChecker.Finding finding = new ClaimChecker(home.genesis()).check(claim);
        if (!finding.holds()) throw failure("gave a false proof for slot " + slot + ": " + finding.text());
        ChainRules rules = home.genesis().rules();
        long certified = claim.headers().stream().mapToLong(BlockHeader::slot).reduce(slot, Math::max);
        return new Reached(rules.hasEpochs() ? rules.epochAfter(slot) : 0, certified);
    }

    private RunFailedException failure(String predicate) {
        return new RunFailedException("the journal is unchanged, as " + node.address() + " " + predicate);
    }
}
