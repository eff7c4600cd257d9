package dev.afterglow.ledger.testing;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A chain in memory, on the executor that nodes use. It makes a block only when asked, and time stands still until the
 * test moves it. It is for one thread, and there is nothing to close.
 *
 * <pre>{@code
 * TestChain chain = TestChain.of(new Auction());
 * chain.send(DevelopmentAccounts.key(0), "open 2 60 lamp");
 * chain.advance(Duration.ofMinutes(2));
 * }</pre>
 *
 * <p>Transactions go straight into blocks, as they can with a faulty leader; {@link #admit} tries the mempool's way. A
 * method that makes a block throws {@link IllegalStateException} if the application would have stopped a node.
 */
public final class TestChain {
    private static final Hash NETWORK = Hash.of("afterglow test chain".getBytes(StandardCharsets.US_ASCII));
    private static final int SLOT_MILLIS = 400;
    /** So many that only {@link #endEpoch} ends one. */
    private static final long EPOCH_SLOTS = 1L << 30;

    private static final int WINDOW_SLOTS = 4;

    private final BlockExecutor executor;
    private final Map<Hash, Offence> offences = new ConcurrentHashMap<>();
    private final List<Event> events = new ArrayList<>();
    private Instant time;

    private TestChain(Builder plan) {
        time = plan.time;
        ChainSpec spec = new ChainSpec(
                NETWORK,
                ChainRules.usual(time.toEpochMilli(), plan.validators.size(), EPOCH_SLOTS),
                new Roster(plan.validators),
                SLOT_MILLIS,
                (epoch, set, slot) -> (int) (slot / WINDOW_SLOTS % set.size()),
                (evidence, sets) -> offenceOf(evidence));
        executor = BlockExecutor.inMemory(spec, plan.application, plan.settings);
    }

    /** Starts a chain with the defaults of {@link #builder}. */
    public static TestChain of(Application application) {
        return builder(application).start();
    }

    /**
     * Begins to describe a chain. By default it has four validators of stake 1 and starts at the beginning of 2030. If
     * the application is on the accounts kit, the first ten {@link DevelopmentAccounts} are funded.
     */
    public static Builder builder(Application application) {
        return new Builder(application);
    }

    /** Makes up a validator, the same for the same number. Nobody can sign for it. Those from 0 to 3 are the default set. */
    public static Validator validator(int number, long stake) {
        byte[] identity =
                ByteBuffer.allocate(PublicIdentity.BYTES).putInt(number).array();
        return new Validator(PublicIdentity.of(identity), stake, "validator" + number + ".test:7400");
    }

    /** Returns the 32 bytes that signatures must cover. */
    public byte[] networkId() {
        return NETWORK.toBytes();
    }

    /** Makes a block of these transactions, or an empty one, and returns their receipts in order. */
    public List<Receipt> block(byte[]... transactions) {
        return apply(
                executor.appliedSlot() + 1,
                Arrays.stream(transactions).map(byte[]::clone).toList());
    }

    /** Makes a block of one transaction. */
    public Receipt run(byte[] transaction) {
        return block(transaction).get(0);
    }

    /** Signs a payload with the account's next nonce, and makes a block of it. */
    public Receipt send(WalletKey sender, byte[] payload) {
        return run(sender.sign(networkId(), nonce(sender.address()), payload));
    }

    /** As {@link #send(WalletKey, byte[])}, in UTF-8. */
    public Receipt send(WalletKey sender, String payload) {
        return send(sender, payload.getBytes(StandardCharsets.UTF_8));
    }

    /** Signs a transfer with the account's next nonce, and makes a block of it. */
    public Receipt transfer(WalletKey sender, Address to, long amount) {
        return run(sender.sign(networkId(), new Transfer(to, amount, nonce(sender.address()))));
    }

    /** Moves the time on, and makes an empty block that shows it to the application. */
    public void advance(Duration duration) {
        if (duration.isNegative()) throw new IllegalArgumentException("time never goes back, as by " + duration);
        time = time.plus(duration);
        block();
    }

    /** Makes an empty block that ends the epoch. A change of the validators takes effect after two of these. */
    public void endEpoch() {
        apply(executor.spec().rules().endSlot(executor.sets().epoch()), List.of());
    }

    /**
     * Returns bytes that this chain, and no real one, takes as evidence that a validator of the present epoch voted twice.
     *
     * @throws IllegalArgumentException if it is no member of the present set
     */
    public byte[] evidenceAgainst(Validator offender) {
        Roster present = executor.sets().current();
        int number = present.numberOf(offender.identity());
        if (number == Roster.ABSENT) throw new IllegalArgumentException(offender + " is not in the present set");
        byte[] evidence = ("made-up evidence " + offences.size()).getBytes(StandardCharsets.US_ASCII);
        offences.put(
                Hash.of(evidence),
                new Offence(present.members().get(number), executor.sets().epoch(), executor.appliedSlot()));
        return evidence;
    }

    /** Returns why a node would keep a transaction out of its mempool, if it would. This changes nothing. */
    public Optional<String> admit(byte[] transaction) {
        return Optional.ofNullable(executor.admit(transaction).refusal());
    }

    /**
     * Asks the application.
     *
     * @throws RefusedException if it refuses the request
     */
    public byte[] query(byte[] request) {
        return executor.query(request.clone());
    }

    /** As {@link #query(byte[])}, in UTF-8. */
    public String query(String request) {
        return new String(query(request.getBytes(StandardCharsets.UTF_8)), StandardCharsets.UTF_8);
    }

    /** Returns an account's balance, in an application on the accounts kit. */
    public long balance(Address account) {
        return AccountQueries.number(query(AccountQueries.balance(account)));
    }

    /** Returns the nonce that an account's next transaction must have, in an application on the accounts kit. */
    public long nonce(Address account) {
        return AccountQueries.number(query(AccountQueries.nonce(account)));
    }

    /** Reads the whole state after the last block, as in {@code chain.read(StateView::validators)}. */
    public <T> T read(Function<StateView, T> reader) {
        // In a list, which can hold the null of an absent key.
        return executor.ask(() -> "read by a test", state -> Collections.singletonList(reader.apply(state)))
                .get(0);
    }

    /** Returns every event so far, in order, those of the blocks themselves included. */
    public List<Event> events() {
        return List.copyOf(events);
    }

    /** Returns the events of one type so far, in order. */
    public List<Event> events(String type) {
        return events.stream().filter(event -> event.type().equals(type)).toList();
    }

    private List<Receipt> apply(long slot, List<byte[]> transactions) {
        Stamp stamp = new Stamp(executor.sets().epoch(), time.toEpochMilli());
        AppliedBlock applied;
        try {
            applied = executor.apply(new Block(slot, executor.appliedBlock(), transactions, stamp));
        } catch (ApplicationException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
        applied.events().forEach(logged -> events.add(logged.event()));
        return applied.outcomes().stream().map(Receipt::new).toList();
    }

    private Offence offenceOf(byte[] evidence) {
        Offence offence = offences.get(Hash.of(evidence));
        if (offence == null)
            throw new RefusedException("no evidence: a test chain takes only what evidenceAgainst gave");
        return offence;
    }

    /** Describes a chain. */
    public static final class Builder {
        private static final int FUNDED_ACCOUNTS = 10;
        private static final int VALIDATORS = 4;

        private final Application application;
        private final Map<String, String> settings = new HashMap<>();
        private List<Validator> validators = IntStream.range(0, VALIDATORS)
                .mapToObj(number -> validator(number, 1))
                .toList();
        private Instant time = Instant.parse("2030-01-01T00:00:00Z");

        private Builder(Application application) {
            this.application = application;
            if (application instanceof AccountsApplication) {
                settings.putAll(DevelopmentAccounts.settings(FUNDED_ACCOUNTS, false));
            }
        }

        /** Sets one of the application's settings in genesis. */
        public Builder setting(String key, String value) {
            settings.put(key, value);
            return this;
        }

        /** Sets an account's first balance. */
        public Builder fund(Address account, long balance) {
            settings.putAll(AccountsApplication.settings(Map.of(account, balance)));
            return this;
        }

        /** Sets what each transaction costs its sender. */
        public Builder fee(long fee) {
            return setting("fee", Long.toString(fee));
        }

        /** Sets the validators of the first two epochs. */
        public Builder validators(List<Validator> set) {
            validators = List.copyOf(set);
            return this;
        }

        /** Sets the time of genesis. */
        public Builder time(Instant genesisTime) {
            time = genesisTime;
            return this;
        }

        /**
         * Writes the first state.
         *
         * @throws IllegalArgumentException if the application refuses the settings, or the set or the time is senseless
         */
        public TestChain start() {
            try {
                return new TestChain(this);
            } catch (ApplicationException e) {
                throw new IllegalArgumentException(e.getMessage(), e);
            }
        }
    }
}
