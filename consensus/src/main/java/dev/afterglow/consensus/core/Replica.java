package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Holdings;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One validator's consensus in one run, as a deterministic state machine. A node drives it through {@link Runs}. It is public for the node and the simulator, which lie
 * in other packages; the types in its signatures are internal.
 *
 * <p>The driver passes any number of events to {@link #handle}, then calls {@link #flush} and carries out the effects.
 * Events that are handled together share their verification and their sync. It also flushes once after construction,
 * and whenever {@link #nextWake} comes. Times are nanoseconds on any clock that never runs backwards. Not thread-safe.
 */
public final class Replica {
    private final Context context;
    private final Peers peers;
    private final RequestBudget budget;
    private final FrameGate gate;
    private final EarlyVotes earlyVotes;
    private final Pool pool;
    private final CertificateExchange certificates;
    private final HeldBlocks blocks;
    private final ReadyParents readyParents = new ReadyParents();
    private final KeyRenewal renewal;
    private final Notary notary;
    private final JournalAudit audit;
    private final WindowTimers timers;
    private final Repair repair;
    private final Leader leader;
    private final Rotor rotor;
    private final Voter voter;
    private final Committer committer;
    private final RunEnd end;
    private final Finalizer finalizer;
    private final Standstill standstill;
    private final CatchUp catchUp;
    private final RootServer rootServer;
    private final Detours detours;
    private boolean cleared;

    /** Starts a run on its own, from what the stores hold. */
    public Replica(Setup setup, Recovered recovered, long now) {
        this(new Preparation(setup, new Clock(now), new Outbox(), peer -> peer), new HeldBlocks(), recovered, 0);
    }

    /** Starts one of a node's runs. It commits nothing until the tip has been brought to the slot {@code firstTip}. */
    Replica(Preparation prepared, HeldBlocks blocks, Recovered recovered, long firstTip) {
        Setup setup = prepared.setup;
        this.blocks = blocks;
        context = prepared.context;
        peers = prepared.peers;
        budget = new RequestBudget(context);
        pool = new Pool(context, setup.verifyAhead());
        certificates = new CertificateExchange(context, pool);
        detours = new Detours(context, pool);
        gate = new FrameGate(context, detours::follows);
        earlyVotes = new EarlyVotes(context);
        renewal = prepared.renewal;
        notary = new Notary(context, renewal, recovered);
        audit = new JournalAudit(context, notary, recovered);
        timers = new WindowTimers(context);
        repair = new Repair(context, blocks, peers, gate);
        leader = new Leader(
                context,
                setup,
                notary,
                renewal,
                readyParents,
                block -> pool.holds(Strength.WEAK, Certificate.Type.NOTAR, block));
        rotor = new Rotor(context, setup.coder(), renewal, this::onBlock);
        voter = new Voter(context, pool, notary, blocks, readyParents, repair, leader::onNotarVote);
        committer = new Committer(context, blocks, repair, recovered.committed());
        committer.leaveUpTo(firstTip);
        end = new RunEnd(context, blocks, repair);
        finalizer = new Finalizer(context, pool, certificates, blocks, this::onProven);
        standstill = new Standstill(context, notary, renewal, certificates);
        ProofChecker checker = new ProofChecker(context.parameters, context.keys);
        catchUp = new CatchUp(context, checker, gate);
        rootServer = new RootServer(context, context::stream);
        recovered.headers().forEach(header -> blocks.add(header.id(), header));
        resume(recovered.root(), checker);
        // The last process may have stored a block and not lived to vote for it.
        blocks.slots().forEach(voter::tryNotar);
    }

    /**
     * Tells whether a stream frame with this first byte and length is worth decoding: it is no longer than genesis
     * allows, and if it is a reply, it was asked for. Call it once for each frame. The next flush reports a refusal.
     */
    public boolean admits(int peer, int tag, int frameBytes) {
        return gate.admits(peer, tag, frameBytes);
    }

    /** Takes one event. */
    public void handle(Event event, long now) {
        context.clock.set(now);
        handle(event);
    }

    void handle(Event event) {
        if (event instanceof Event.Received received) {
            onDatagram(received.peer(), received.datagram());
        } else if (event instanceof Event.Streamed streamed) {
            onStream(streamed.peer(), streamed.message());
        } else if (event instanceof Event.Synced) {
            notary.onSynced();
            release();
        } else if (event instanceof Event.KeysGenerated generated) {
            renewal.onGenerated(generated.batch());
            release();
            startIfReady();
        } else if (event instanceof Event.Connected connected) {
            peers.setDown(connected.peer(), false);
            standstill.onConnected(connected.peer(), signedBy(connected.peer()));
        } else if (event instanceof Event.Disconnected disconnected) {
            peers.setDown(disconnected.peer(), true);
        } else if (event instanceof Event.WallClock wall) {
            context.clock.setWall(wall.millis());
        } else {
            throw new AssertionError("unhandled event: " + event);
        }
    }

    /** Draws the conclusions from the events so far, runs the timers that are due, and returns what is to be done. */
    public List<Effect> flush(long now) {
        context.clock.set(now);
        conclude();
        List<Output> outputs = context.outbox.take();
        return outputs.isEmpty() ? List.of() : outputs.get(0).effects();
    }

    void conclude() {
        settle();
        if (context.beginTick()) {
            tick();
            settle();
        }
        pool.verifyAhead();
        rotor.onFlushed();
        notary.requestSync();
    }

    /** Returns the time by which to flush again. It may have come already. */
    public long nextWake() {
        return context.wake();
    }

    /** Returns the highest finalized block that holds a strong certificate. Slots below it are forgotten. */
    public BlockId root() {
        return context.root();
    }

    /** Returns the higher of the root's slot and the highest ParentReady. */
    public long horizon() {
        return context.horizon();
    }

    /** Returns the bytes held of what peers have sent, which stay within {@link Bounds#holdings}. */
    public Holdings holdings() {
        return new Holdings(
                rotor.heldBytes(),
                pool.heldBytes(false) + renewal.waitingBytes(false),
                pool.heldBytes(true) + renewal.waitingBytes(true),
                certificates.heldBytes(),
                renewal.batchBytes(),
                blocks.heldBytes(),
                catchUp.heldBytes());
    }

    /** Returns the most slots for which any part holds state. */
    public int liveSlots() {
        return Math.max(pool.liveSlots(), Math.max(rotor.liveSlots(), blocks.liveSlots()));
    }

    /** Returns the proof of this run's last block, once that is final. */
    @Nullable
    FinalityProof handover() {
        return end.handover();
    }

    BlockId tip() {
        return committer.tip();
    }

    void onTipMoved(BlockId tip) {
        committer.onTipMoved(tip);
        end.advance();
    }

    boolean isSyncing() {
        return notary.isSyncing();
    }

    boolean isRefusing() {
        return notary.isRefusing();
    }

    private void resume(@Nullable FinalityProof root, ProofChecker checker) {
        renewal.onRunBegun();
        if (root == null) {
            BlockId genesis = context.root();
            notary.pruneBelow(1);
            finalizer.accept(new FinalityProof(genesis, List.of(), List.of()), Finality.FAST);
            pool.install(Certificate.of(Certificate.Type.NOTAR, genesis), Strength.STRONG);
            pool.install(Certificate.of(Certificate.Type.FINAL, genesis), Strength.STRONG);
            pool.install(Certificate.of(Certificate.Type.FAST_FINAL, genesis), Strength.STRONG);
        } else if (root.epoch() < context.parameters.epoch()) {
            context.beginAfter(root.block());
            notary.pruneBelow(context.firstSlot());
            readyParents.beginAfter(root.block()).forEach(this::onParentReady);
        } else {
            try {
                install(root, checker.checkRoot(root));
            } catch (InvalidProofException e) {
                throw new IllegalArgumentException("the stored root proof is false: " + e.getMessage(), e);
            }
        }
        renewal.renew();
        startIfReady();
    }

    void onDatagram(int peer, Datagram datagram) {
        long slot = datagram.slot();
        if (slot < context.lowestSlot()) {
            context.drop(peer, Drop.BELOW_ROOT);
            standstill.onOutOfRange(peer, slot);
            if (datagram instanceof Signed late && late.signer() == peer) {
                pool.addLate(late);
            }
        } else if (context.isTooFarAhead(slot)) {
            context.drop(peer, Drop.TOO_FAR_AHEAD);
            standstill.onOutOfRange(peer, slot);
        } else if (datagram instanceof Signed message) {
            onSigned(peer, message);
        } else if (datagram instanceof SignedCertificate certificate) {
            certificates.onReceived(peer, certificate);
        } else if (slot + Parameters.LOOK_AHEAD >= context.horizon()) {
            rotor.onShred(peer, (Shred) datagram);
        }
    }

    private void onSigned(int peer, Signed message) {
        Kind kind = message.kind();
        boolean hasKey = (context.parameters.sendsCertificates() ? kind.isVote() : kind != Kind.SLICE)
                && message.statement().index() < kind.allowance()
                && (kind != Kind.APPROVE_NOTAR_BY_REFERENCE
                        || context.parameters.approvals() == Parameters.Approvals.BY_REFERENCE);
        if (message.signer() != peer) {
            context.drop(peer, Drop.WRONG_SENDER);
        } else if (!hasKey) {
            context.drop(peer, Drop.OVER_ALLOWANCE);
        } else if (!earlyVotes.hasRoomFor(message)) {
            context.drop(peer, Drop.OVER_SHARE);
            standstill.onOutOfRange(peer, message.slot());
        } else if (keep(message)) {
            earlyVotes.onKept(message);
        }
    }

    private boolean keep(Signed message) {
        if (!context.keys.holds(message.signer(), message.slot())) {
            return renewal.await(message);
        }
        detours.onSigned(message);
        return pool.add(message);
    }

    void onStream(int peer, StreamMessage message) {
        if (message instanceof StreamMessage.Status status) {
            standstill.onStatus(peer, status);
            catchUp.onStatus(peer, status.rootSlot());
        } else if (message instanceof StreamMessage.Resend resend) {
            resend.messages().forEach(signed -> onDatagram(peer, signed));
        } else if (message instanceof StreamMessage.Certified certified) {
            onDatagram(peer, certified.certificate());
        } else if (message instanceof StreamMessage.Witness witness) {
            audit.onWitness(peer, witness);
            startIfReady();
        } else if (message instanceof StreamMessage.Batch published) {
            renewal.onBatch(peer, published.batch()).forEach(this::onKeysFor);
        } else if (message instanceof StreamMessage.BatchRequest request) {
            renewal.serve(peer, request, budget);
        } else if (message instanceof StreamMessage.RootRequest) {
            rootServer.onRequest(peer);
        } else if (message instanceof StreamMessage.RootPartRequest request) {
            rootServer.onPartRequest(peer, request);
        } else if (message instanceof StreamMessage.RootPart part) {
            FinalityProof whole = catchUp.onPart(peer, part);
            if (whole != null) {
                onRootProof(peer, whole);
            }
        } else if (message instanceof StreamMessage.Root root) {
            onRootProof(peer, root.proof());
        } else if (message instanceof StreamMessage.BlockRequest request) {
            // Only the driver, which reads the blocks, knows their bytes, so it paces these replies.
            if (budget.allows(peer, 0)) {
                context.emit(new Effect.ServeBlocks(peer, request));
            }
        } else if (message instanceof StreamMessage.Blocks reply) {
            repair.onReply(peer, reply, this::onBlock);
        } else if (message instanceof StreamMessage.Follow) {
            detours.onFollow(peer);
        } else if (message instanceof StreamMessage.Shortcut shortcut) {
            detours.onShortcut(peer, shortcut.messages());
        } else if (message instanceof StreamMessage.Announce) {
            context.drop(peer, Drop.UNREQUESTED);
        } else {
            throw new AssertionError("unhandled message: " + message);
        }
    }

    private void onKeysFor(Signed message) {
        if (message.kind() == Kind.SLICE) {
            rotor.onKeys(message.slot());
        } else {
            pool.add(message);
        }
    }

    private void onBlock(Block block) {
        repair.onBlock(block.id());
        if (!blocks.add(block.id(), block.header())) {
            return;
        }
        context.emit(new Effect.StoreBlock(block));
        notary.blockStored();
        voter.tryNotar(block.slot());
        voter.tryFallbacks(block.slot());
        finalizer.onBlock(block.id());
        committer.advance();
        end.advance();
        blocks.prune(context.root().slot(), committer.tip().slot());
        // The block may have made an ancestor final, and so the root.
        context.wakeAt(context.now());
    }

    private void onProven(FinalityProof proof) {
        timers.onFinalized();
        detours.onFinalized(proof.block());
        if (proof.block().slot() < context.parameters.endSlot()) {
            committer.onProven(proof);
        } else {
            end.onProven(proof);
        }
    }

    /** Our own messages count only now: a finalization must not rest on a vote that a crash could take back. */
    private void release() {
        notary.release(pool::add, leader::onWindowJournaled);
    }

    private void startIfReady() {
        if (!cleared && audit.hasPassed()) {
            cleared = true;
            notary.clear();
        }
        if (cleared && renewal.canSign(context.horizon())) {
            timers.run();
        }
    }

    private void tick() {
        voter.tick();
        timers.tick().forEach(voter::onTimeout);
        Block proposed = leader.tick();
        if (proposed != null) {
            onBlock(proposed);
        }
        rotor.tick();
        pool.tick();
        repair.tick();
        renewal.tick();
        standstill.tick();
        catchUp.tick();
        rootServer.tick();
        advanceRoot();
    }

    private void settle() {
        certificates.verifyReceived();
        drainCertificates();
        for (long slot = pool.advanceChangedSlot(); slot >= 0; slot = pool.advanceChangedSlot()) {
            drainCertificates();
            voter.tryFallbacks(slot);
        }
    }

    private void drainCertificates() {
        boolean any = false;
        for (Effect.Certified raised = pool.pollRaised(); raised != null; raised = pool.pollRaised()) {
            any = true;
            context.emit(raised);
            if (raised.strength() == Strength.WEAK) {
                if (context.parameters.sendsCertificates()
                        && raised.certificate().slot() > 0) {
                    certificates.obtain(raised.certificate());
                }
                voter.onWeakCertificate(raised.certificate());
                finalizer.onWeakCertificate(raised.certificate());
            } else {
                onStrongCertificate(raised.certificate());
            }
        }
        if (any) {
            advanceRoot();
        }
    }

    private void onStrongCertificate(Certificate certificate) {
        if (certificate.type() == Certificate.Type.NOTAR_FALLBACK && timers.start(certificate.slot())) {
            context.fired(Rule.MID_WINDOW_TIMERS, certificate.slot());
        }
        readyParents.add(certificate).forEach(this::onParentReady);
    }

    private void onParentReady(Effect.ParentReady ready) {
        context.emit(ready);
        context.raiseHorizon(ready.slot());
        timers.start(ready.slot());
        leader.onParentReady(ready.slot(), ready.parent());
        voter.tryNotar(ready.slot());
        rotor.pruneBelow(context.horizon() - Parameters.LOOK_AHEAD);
        renewal.renew();
    }

    private void advanceRoot() {
        FinalityProof proof = finalizer.nextRoot();
        if (proof != null) {
            context.emit(new Effect.StoreRoot(proof));
            moveRoot(proof);
        }
    }

    private void onRootProof(int peer, FinalityProof proof) {
        Finality finality = catchUp.onReply(peer, proof);
        if (finality != null) {
            context.fired(Rule.CAUGHT_UP, proof.block().slot());
            context.emit(new Effect.StoreRoot(proof));
            install(proof, finality);
            standstill.onCaughtUp();
        }
    }

    private void install(FinalityProof root, Finality finality) {
        moveRoot(root);
        BlockId certified = root.certified();
        finalizer.accept(root.ofCertified(), finality);
        root.certificates().forEach(certificates::adopt);
        pool.install(Certificate.of(Certificate.Type.NOTAR, certified), Strength.WEAK);
        pool.install(
                Certificate.of(
                        finality == Finality.FAST ? Certificate.Type.FAST_FINAL : Certificate.Type.FINAL, certified),
                Strength.WEAK);
        pool.install(Certificate.of(Certificate.Type.NOTAR_FALLBACK, root.block()), Strength.STRONG);
    }

    private void moveRoot(FinalityProof proof) {
        long slot = proof.block().slot();
        context.setRoot(proof.block());
        pool.pruneBelow(slot);
        certificates.pruneBelow(slot);
        notary.pruneBelow(slot);
        voter.pruneBelow(slot);
        timers.pruneBelow(slot);
        readyParents.pruneBelow(slot);
        finalizer.pruneBelow(slot);
        rotor.pruneBelow(slot);
        repair.pruneBelow(slot);
        renewal.pruneBelow(slot);
        blocks.prune(slot, committer.tip().slot());
        rootServer.onRoot(proof);
        standstill.onProgress();
        renewal.renew();
        voter.tryNotar(slot);
        voter.tryNotar(slot + 1);
    }

    private List<Signed> signedBy(int validator) {
        List<Signed> held = pool.signedBy(validator);
        held.addAll(renewal.waitingFrom(validator));
        Signed slice = rotor.highestSliceOf(validator);
        if (slice != null) {
            held.add(slice);
        }
        return held;
    }
}
