package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.internal.Bisection;
import dev.afterglow.consensus.core.internal.LongTermKeys;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keys for certificates that travel whole, which cost next to nothing. A signature is a fingerprint of the signer and
 * the statement, and that of a certificate is the sum of its votes'. So, as with BLS, errors in two votes can cancel.
 */
public final class StandInLongTermKeys extends LongTermKeys {
    private final int self;
    private final boolean verifiesAsOne;

    /** Makes keys that verify a group of votes by its sum, as BLS does, or each vote alone. */
    public StandInLongTermKeys(int self, boolean verifiesAsOne) {
        super(self);
        this.self = self;
        this.verifiesAsOne = verifiesAsOne;
    }

    /** Returns a stand-in signature with this error added, or null if the signature is a real one. */
    public static byte @Nullable [] shift(byte[] signature, long error) {
        return signature.length == Long.BYTES ? Fingerprint.toBytes(Fingerprint.read(signature) + error) : null;
    }

    @Override
    public byte[] sign(Statement statement) {
        return Fingerprint.toBytes(signature(self, statement));
    }

    @Override
    public boolean verifiesAsOne() {
        return verifiesAsOne;
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        if (verifiesAsOne) {
            return Bisection.verify(messages, StandInLongTermKeys::holdTogether);
        }
        boolean[] valid = new boolean[messages.size()];
        for (int i = 0; i < valid.length; i++) {
            valid[i] = holdTogether(List.of(messages.get(i)));
        }
        return valid;
    }

    @Override
    public byte[] aggregate(List<Signed> votes) {
        return Fingerprint.toBytes(sum(votes));
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        long expected = 0;
        for (SignedCertificate.Part part : certificate.parts()) {
            expected += part.signers().stream()
                    .mapToLong(signer -> signature(signer, part.statement()))
                    .sum();
        }
        return Fingerprint.read(certificate.signature()) == expected;
    }

    @Override
    public int findForged(List<Attested> messages) {
        return IntStream.range(0, messages.size())
                .filter(i -> !holdTogether(List.of(messages.get(i).message())))
                .findFirst()
                .orElse(-1);
    }

    private static boolean holdTogether(List<Signed> messages) {
        return sum(messages)
                == messages.stream()
                        .mapToLong(message -> signature(message.signer(), message.statement()))
                        .sum();
    }

    private static long sum(List<Signed> messages) {
        return messages.stream()
                .mapToLong(message -> Fingerprint.read(message.signature()))
                .sum();
    }

    private static long signature(int signer, Statement statement) {
        return Fingerprint.mix(Fingerprint.mix(signer, 0), statement.shared());
    }
}
