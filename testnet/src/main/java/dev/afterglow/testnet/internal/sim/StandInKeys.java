package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keys that cost next to nothing. A signature is a fingerprint of the signer, the statement and the edition of the
 * key batch. It cannot be forged by construction: an instance signs for its own validator only, and nothing else
 * computes the fingerprint. Any other bytes are a false signature. A byzantine validator has a second batch by using a
 * second edition; as with real keys, it does not verify under the first.
 */
public final class StandInKeys implements Keys {
    private static final byte ABSENT = 0;
    private static final byte FIRST_EDITION = 1;
    private static final byte[] NO_PATH = {};
    private static final byte[][] EDITIONS = {{ABSENT}, {FIRST_EDITION}, {2}};

    private final Parameters parameters;
    private final long domain;
    private final int self;
    private final byte edition;
    private final boolean knowsAll;

    /** By batch, then by validator. */
    private final NavigableMap<Long, byte[]> held = new TreeMap<>();

    private StandInKeys(Hash domain, Parameters parameters, int self, int edition, boolean knowsAll) {
        this.domain = domain.word0();
        this.parameters = parameters;
        this.self = self;
        this.edition = (byte) edition;
        this.knowsAll = knowsAll;
    }

    /** Returns keys that hold no batch until they accept it. */
    public static StandInKeys of(Parameters parameters, int self) {
        return under(Hash.ZERO, parameters, self, false);
    }

    /** Returns keys that hold every validator's batches already, so that none need be delivered. */
    public static StandInKeys knowingAll(Parameters parameters, int self) {
        return new StandInKeys(Hash.ZERO, parameters, self, FIRST_EDITION, true);
    }

    /** Returns a validator's keys in one key domain. Those of the second edition are others under the same identity. */
    public static StandInKeys under(Hash domain, Parameters parameters, int self, boolean secondEdition) {
        return new StandInKeys(domain, parameters, self, secondEdition ? FIRST_EDITION + 1 : FIRST_EDITION, false);
    }

    /** Makes this validator's batch. */
    public KeyBatch generate(long index) {
        return batchOf(self, index, edition);
    }

    @Override
    public byte[] sign(Statement statement) {
        return Fingerprint.toBytes(signature(self, edition, statement));
    }

    @Override
    public boolean recognizes(Signed message) {
        return message.signer() == self && isSigned(message, edition);
    }

    @Override
    public boolean holds(int validator, long slot) {
        return editionHeld(validator, parameters.batchOf(slot)) != ABSENT;
    }

    @Override
    public boolean accept(KeyBatch batch) {
        for (byte candidate = FIRST_EDITION; candidate < EDITIONS.length; candidate++) {
            if (Arrays.equals(
                    batch.bytes(),
                    batchOf(batch.validator(), batch.index(), candidate).bytes())) {
                held.computeIfAbsent(
                                batch.index(),
                                index -> new byte[parameters.validators().size()])[batch.validator()] = candidate;
                return true;
            }
        }
        return false;
    }

    @Override
    public @Nullable KeyBatch batch(int validator, long index) {
        byte known = editionHeld(validator, index);
        return known == ABSENT ? null : batchOf(validator, index, known);
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        boolean[] valid = new boolean[messages.size()];
        for (int i = 0; i < valid.length; i++) {
            valid[i] = isSigned(messages.get(i), requireEdition(messages.get(i)));
        }
        return valid;
    }

    @Override
    public Attested attest(Signed message) {
        return new Attested(message, NO_PATH, EDITIONS[requireEdition(message)]);
    }

    @Override
    public int findForged(List<Attested> messages) {
        for (int i = 0; i < messages.size(); i++) {
            byte[] claimed = messages.get(i).batchSignature();
            if (claimed.length != 1 || !isSigned(messages.get(i).message(), claimed[0])) {
                return i;
            }
        }
        return -1;
    }

    @Override
    public void forgetBelow(long slot) {
        held.headMap(parameters.batchOf(slot)).clear();
    }

    private byte editionHeld(int validator, long index) {
        if (knowsAll) {
            return FIRST_EDITION;
        }
        byte[] editions = held.get(index);
        return editions == null ? ABSENT : editions[validator];
    }

    private byte requireEdition(Signed message) {
        byte known = editionHeld(message.signer(), parameters.batchOf(message.slot()));
        if (known == ABSENT) {
            throw new AssertionError("no batch is held for " + message);
        }
        return known;
    }

    private KeyBatch batchOf(int validator, long index, byte edition) {
        return new KeyBatch(validator, index, Fingerprint.toBytes(Fingerprint.mix(secret(validator, edition), ~index)));
    }

    private boolean isSigned(Signed message, byte edition) {
        return Fingerprint.read(message.signature()) == signature(message.signer(), edition, message.statement());
    }

    private long signature(int signer, byte edition, Statement statement) {
        return Fingerprint.mix(secret(signer, edition), statement);
    }

    private long secret(int validator, byte edition) {
        return Fingerprint.mix(domain + validator, edition);
    }
}
