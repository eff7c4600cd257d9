package dev.afterglow.consensus.node.internal.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.dqs.keys.Credential;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.Keyring;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.dqs.keys.Signer;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.app.ReceiptProof;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A chain that is really executed and signed, without consensus. Epochs have 8 slots, and checkpoints lie 4 apart. */
public final class ScriptedChain {
    public static final long GENESIS_TIME = 1_700_000_000_000L;
    public static final int SLOT_MILLIS = 400;

    private static final List<Identity> IDENTITIES =
            IntStream.range(0, 8).mapToObj(ScriptedChain::identityOf).toList();

    private final Genesis genesis;
    private final BlockExecutor executor;
    private final List<Block> blocks = new ArrayList<>();
    private final Map<Hash, Roster> sets = new HashMap<>();

    /** Takes "put KEY VALUE", and "set 4,5,6" to ask for those identities. An odd one stores other values. */
    public record Script(boolean odd) implements Application {
        @Override
        public String name() {
            return "script";
        }

        @Override
        public void execute(byte[] transaction, Origin origin, State state) {
            String[] words = new String(transaction, UTF_8).split(" ", -1);
            switch (words[0]) {
                case "put" -> {
                    state.put(words[1].getBytes(UTF_8), (words[2] + (odd ? "!" : "")).getBytes(UTF_8));
                    state.emit(Event.of("put", "key", words[1], "10", "ten", "9", "neun, né"));
                    state.setResult(words[1].getBytes(UTF_8));
                }
                case "set" -> state.setValidators(setOf(words[1]).members());
                default -> throw new RefusedException("no such order");
            }
        }

        @Override
        public byte[] query(byte[] request, StateView state) {
            throw new RefusedException("no queries");
        }
    }

    /** The first identities hold these stakes. */
    public ScriptedChain(long... stakes) {
        Roster first = new Roster(IntStream.range(0, stakes.length)
                .mapToObj(number -> member(number).withStake(stakes[number]))
                .toList());
        Genesis.Tuning tuning = new Genesis.Tuning(Scheme.WOTS, 64, SLOT_MILLIS, 250, 4, 1);
        genesis = new Genesis(first.stakes(), first.identities(), -7, tuning, "script", Map.of("b", "2", "a", "é"))
                .withRoster(first)
                .withRules(new ChainRules(GENESIS_TIME, 10_000, 4, 8));
        executor = newExecutor(false);
        sets.put(first.hash(), first);
    }

    public static Identity identity(int number) {
        return IDENTITIES.get(number);
    }

    /** Returns the set of these identities, as in "4,5,6", with a stake of 1 each. */
    public static Roster setOf(String numbers) {
        return new Roster(Stream.of(numbers.split(",", -1))
                .map(number -> member(Integer.parseInt(number)))
                .toList());
    }

    public Genesis genesis() {
        return genesis;
    }

    public BlockExecutor executor() {
        return executor;
    }

    public List<Block> blocks() {
        return blocks;
    }

    public BlockExecutor newExecutor(boolean odd) {
        return BlockExecutor.inMemory(ChainSpecs.of(genesis), new Script(odd), genesis.applicationSettings());
    }

    /** Adds a block, and skips the slots before it. */
    public ScriptedChain add(long slot, String... transactions) {
        Block block = new Block(
                slot,
                executor.appliedBlock(),
                Stream.of(transactions).map(text -> text.getBytes(UTF_8)).toList(),
                new Stamp(executor.sets().epoch(), GENESIS_TIME + slot * SLOT_MILLIS));
        executor.apply(block);
        blocks.add(block);
        sets.put(executor.sets().next().hash(), executor.sets().next());
        return this;
    }

    /** Adds an empty block at each multiple of 4 up to a slot. */
    public ScriptedChain growTo(long slot) {
        for (long next = executor.appliedSlot() / 4 * 4 + 4; next <= slot; next += 4) {
            add(next);
        }
        return this;
    }

    public Checkpoint checkpoint(long slot) {
        return Objects.requireNonNull(executor.checkpointAtOrAfter(slot));
    }

    /** Makes up a last checkpoint for epoch 1, in which its set stays in office. */
    public Checkpoint lastOfEpochOneAt(long slot, Roster set) {
        return new Checkpoint(
                genesis.networkId(),
                1,
                new BlockId(slot, Hash.ZERO),
                1,
                GENESIS_TIME,
                Hash.ZERO,
                Hash.ZERO,
                Hash.ZERO,
                List.of(set.hash(), set.hash(), set.hash()));
    }

    public Roster set(Hash hash) {
        return Objects.requireNonNull(sets.get(hash));
    }

    /** Has the members with these numbers in the checkpoint's set sign it. */
    public Claim.Witnessed signed(long slot, int... signers) {
        Checkpoint body = checkpoint(slot);
        return sign(body, set(body.signingSet()), signers);
    }

    public static Claim.Witnessed sign(Checkpoint body, Roster set, int... signers) {
        List<Endorsement> signatures = IntStream.of(signers)
                .mapToObj(signer -> new Endorsement(
                        signer, Endorsement.signerOf(secretOf(set, signer)).apply(body)))
                .toList();
        return new Claim.Witnessed(new SignedCheckpoint(body, signatures), set);
    }

    /** Proves a key at the checkpoint that the basis is about, which must be among the last eight. */
    public Claim.Value value(Claim.Certified basis, String key) {
        byte[] stateKey = StateKeys.ofApplication(key.getBytes(UTF_8));
        try (CheckpointView view =
                Objects.requireNonNull(executor.pinCheckpoint(basis.subject().slot()))) {
            return new Claim.Value(basis, key.getBytes(UTF_8), view.value(stateKey), view.prove(stateKey));
        }
    }

    public Claim.Outcome outcome(Claim.Certified basis, String transaction) {
        ReceiptProof proof = Objects.requireNonNull(executor.proveReceipt(Block.idOf(transaction.getBytes(UTF_8))));
        return new Claim.Outcome(basis, proof.id(), proof.receipt(), proof.path());
    }

    /** Returns a real vote or approval of one epoch's member. */
    public Attested vote(long epoch, Roster set, int signer, Statement statement) {
        KeySchedule schedule = genesis.keySchedule(epoch, set);
        Signer key = new Signer(schedule, signer, secretOf(set, signer));
        Keyring keyring = new Keyring(schedule, set.identities());
        KeyId id = KeyLayout.keyOf(signer, statement);
        keyring.accept(generate(key, schedule.batchOf(statement.slot())));
        Signed signed = new Signed(signer, statement, key.sign(id, KeyLayout.messageOf(statement)));
        Credential credential = keyring.credential(id).orElseThrow();
        return new Attested(signed, credential.path(), credential.batchSignature());
    }

    static byte[] generate(Signer signer, long batch) {
        try {
            return signer.generate(batch);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    private static Identity secretOf(Roster set, int number) {
        return IDENTITIES.stream()
                .filter(identity -> set.numberOf(identity.publicIdentity()) == number)
                .findAny()
                .orElseThrow();
    }

    private static Validator member(int number) {
        return new Validator(identity(number).publicIdentity(), 1, "v" + number + ".example:7400");
    }

    private static Identity identityOf(int number) {
        byte[] seed = new byte[Identity.SEED_BYTES];
        Arrays.fill(seed, (byte) (number + 1));
        return Identity.fromSeed(seed);
    }
}
