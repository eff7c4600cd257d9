package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.proof.CheckpointJson;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.ReceiptProof;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** The methods that answer with a proof that rests on a checkpoint. */
final class ProofMethods {
    private static final int WAIT_SECONDS = 45;
    private static final int LINKS_PER_PAGE = 64;
    private static final String WAIT = "wait";

    /** A value is also held in base64, as a string. */
    private static final int VALUE_COPIES = 3;

    private final Backend backend;
    private final ReadQueue reads;
    private final BlockExecutor executor;
    private final Checkpoints checkpoints;
    private final ProofBasis basis;
    private final CheckpointWaiters waiters;

    ProofMethods(Backend backend, ReadQueue reads) {
        this.backend = backend;
        this.reads = reads;
        this.executor = backend.executor();
        this.checkpoints = backend.checkpoints();
        this.basis = new ProofBasis(backend);
        this.waiters = new CheckpointWaiters(checkpoints);
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addRead("getCheckpoint", List.of("slot", "options"), this::checkpoint);
        dispatcher.addRead("getLinks", List.of("afterSlot"), this::links);
        dispatcher.addReadAfter("getStateProof", List.of("key", "options"), this::awaitState, this::state);
        dispatcher.addReadAfter("getReceiptProof", List.of("id", "options"), this::awaitReceipt, this::receipt);
    }

    private JsonNode checkpoint(Call call) {
        backend.requireVersion2("checkpoints");
        Field options = call.options(ProofBasis.LINKS_AFTER, ProofBasis.SIGNED_FROM);
        if (!call.get("slot").isPresent()) {
            SignedCheckpoint latest = checkpoints.archive().latest();
            return latest == null
                    ? NullNode.instance
                    : ProofJson.streamed(basis.certify(latest, List.of(), call, options));
        }
        long slot = call.get("slot").slot();
        Checkpoint own = executor.checkpointAtOrAfter(slot);
        // The checkpoint just below the first slot outlasts its receipts.
        if (slot + 1 < executor.firstSlot()) {
            throw CallException.pruned(executor.firstSlot());
        }
        return own == null || own.slot() > checkpoints.archive().latestSlot()
                ? NullNode.instance
                : ProofJson.streamed(basis.certify(own, call, options));
    }

    private JsonNode links(Call call) {
        backend.requireVersion2("checkpoints");
        List<Long> slots =
                checkpoints.archive().linkSlots(ProofBasis.slotOrZero(call.get("afterSlot")), Long.MAX_VALUE);
        List<Claim.Witnessed> page = basis.read(slots.subList(0, Math.min(slots.size(), LINKS_PER_PAGE)));
        return StrictJson.streamedList(page.size(), index -> CheckpointJson.write(page.get(index)));
    }

    private CompletableFuture<Boolean> awaitState(Call call) {
        call.get("key").bytes();
        CompletableFuture<Boolean> covered = begin(call);
        waiters.add(present(), covered, () -> covered.complete(true));
        return covered;
    }

    private JsonNode state(Call call, boolean covered) {
        requireCovered(covered);
        byte[] key = call.get("key").bytes();
        byte[] stateKey = StateKeys.ofApplication(key);
        try (CheckpointView view = executor.pinCheckpoint(checkpoints.confirmedSlot())) {
            if (view == null) {
                throw ProofBasis.notYet("has no recent checkpoint proven");
            }
            byte[] value = view.value(stateKey);
            call.reserve(value == null ? 0 : (long) VALUE_COPIES * value.length);
            return ProofJson.streamed(new Claim.Value(
                    basis.certify(view.checkpoint(), call, options(call)), key, value, view.prove(stateKey)));
        }
    }

    private CompletableFuture<Boolean> awaitReceipt(Call call) {
        Hash id = call.get("id").hash();
        CompletableFuture<Boolean> covered = begin(call);
        Runnable done = () -> covered.complete(true);
        // A transaction that has no receipt yet may well earn one before the next checkpoint.
        Runnable lookAgain = () -> awaitCover(id, call.client(), covered, done);
        awaitCover(id, call.client(), covered, () -> waiters.add(present(), covered, lookAgain));
        return covered;
    }

    /** Completes {@code covered} once a proven checkpoint covers the receipt, or goes on otherwise if there is none. */
    private void awaitCover(Hash id, Caller client, CompletableFuture<Boolean> covered, Runnable otherwise) {
        if (covered.isDone()) {
            return;
        }
        Runnable lookUp = () -> {
            try {
                Receipt receipt = executor.receipt(id);
                if (receipt == null) {
                    otherwise.run();
                } else {
                    waiters.add(receipt.slot(), covered, () -> covered.complete(true));
                }
            } catch (RuntimeException e) {
                covered.completeExceptionally(e);
            }
        };
        try {
            reads.add(client, lookUp);
        } catch (RejectedExecutionException stopping) {
            covered.completeExceptionally(stopping);
        }
    }

    private JsonNode receipt(Call call, boolean covered) {
        requireCovered(covered);
        Hash id = call.get("id").hash();
        ReceiptProof proof = executor.proveReceipt(id);
        if (proof == null && executor.receipt(id) != null) {
            throw ProofBasis.notYet("has no checkpoint that covers this receipt");
        }
        return proof == null
                ? NullNode.instance
                : ProofJson.streamed(new Claim.Outcome(
                        basis.certify(proof.checkpoint(), call, options(call)), id, proof.receipt(), proof.path()));
    }

    /** Returns what is true once the call may be answered, and false if that takes too long. */
    private CompletableFuture<Boolean> begin(Call call) {
        backend.requireVersion2("checkpoints");
        Field wait = options(call).get(WAIT);
        return wait.isPresent() && !wait.flag()
                ? CompletableFuture.completedFuture(true)
                : new CompletableFuture<Boolean>().completeOnTimeout(false, WAIT_SECONDS, TimeUnit.SECONDS);
    }

    private long present() {
        return Math.max(1, executor.appliedSlot());
    }

    private static void requireCovered(boolean covered) {
        if (!covered) {
            throw new CallException(
                    CallException.UNAVAILABLE,
                    "no checkpoint that covers the present was proven within " + WAIT_SECONDS
                            + " s; with {\"wait\": false} the answer rests on the latest one");
        }
    }

    private static Field options(Call call) {
        return call.options(WAIT, ProofBasis.LINKS_AFTER, ProofBasis.SIGNED_FROM);
    }
}
