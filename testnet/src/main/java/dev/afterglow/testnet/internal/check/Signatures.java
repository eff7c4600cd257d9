package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** All that anyone has really signed in one run, which is the truth that certificates are held against. */
final class Signatures {
    private record Signature(int validator, Statement statement) {}

    private final ValidatorSet validators;
    private final long epoch;
    private final boolean sendsCertificates;
    private final Log log;
    private final Map<Long, List<Signature>> bySlot = new HashMap<>();
    private final Set<Certificate> knownQuorums = new HashSet<>();
    private final Set<Certificate> knownApproved = new HashSet<>();

    Signatures(Parameters parameters, Log log) {
        this.validators = parameters.validators();
        this.sendsCertificates = parameters.sendsCertificates();
        this.epoch = parameters.epoch();
        this.log = log;
    }

    void onSign(Host host, int validator, Statement statement) {
        List<Signature> slot = in(statement.slot());
        if (host.isCorrect()) {
            checkDisk(host, statement);
            for (Signature earlier : slot) {
                if (earlier.validator == validator) {
                    checkPair(host, earlier.statement, statement);
                }
            }
        }
        slot.add(new Signature(validator, statement));
    }

    void requireQuorum(Host host, Certificate certificate) {
        if (certificate.slot() == 0 || knownQuorums.contains(certificate)) {
            return;
        }
        long slot = certificate.slot();
        Hash hash = certificate.hash();
        boolean met = switch (certificate.type()) {
            case NOTAR -> holds(signers(slot, hash, Kind.NOTAR), 60);
            case NOTAR_FALLBACK ->
                holds(signers(slot, hash, Kind.NOTAR) | signers(slot, hash, Kind.NOTAR_FALLBACK), 60);
            case SKIP -> holds(signers(slot, hash, Kind.SKIP) | signers(slot, hash, Kind.SKIP_FALLBACK), 60);
            case FINAL -> holds(signers(slot, hash, Kind.FINAL), 60);
            case FAST_FINAL ->
                in(slot).stream().anyMatch(any -> holds(signers(slot, any.statement.hash(), Kind.NOTAR), 80));
        };
        if (met) {
            knownQuorums.add(certificate);
        } else {
            log.violated(Property.TRUE_QUORUM, host + " holds " + certificate + ", for which no quorum has voted");
        }
    }

    /** Requires that 60% have approved the certificate on which this step of a host rests, or voted where none approve. */
    void requireApprovals(Host host, Certificate certificate, String step) {
        if (sendsCertificates) {
            requireQuorum(host, certificate);
            return;
        }
        if (certificate.slot() == 0 || knownApproved.contains(certificate)) {
            return;
        }
        long slot = certificate.slot();
        Hash hash = certificate.hash();
        int approvers = signers(slot, hash, certificate.type().approval());
        if (certificate.type().approval().namesHash()) {
            approvers |= signers(slot, hash, Kind.APPROVE_NOTAR)
                    | (signers(slot, hash, Kind.NOTAR) & signers(slot, Hash.ZERO, Kind.APPROVE_NOTAR_BY_REFERENCE));
        }
        if (holds(approvers, 60)) {
            knownApproved.add(certificate);
        } else {
            log.violated(
                    Property.TRUE_APPROVALS, host + " has " + step + ", though under 60% have approved " + certificate);
        }
    }

    private void checkDisk(Host host, Statement statement) {
        Kind kind = statement.kind();
        if (!host.disk.isDurable(
                epoch, kind == Kind.SLICE ? Statement.windowEndingAt(Window.lastSlot(statement.slot())) : statement)) {
            log.violated(Property.SYNC_BEFORE_SEND, host + " signed " + statement + " before its journal held it");
        }
        // At or below the tip, the store keeps the finalized chain alone.
        if (kind.isVote()
                && kind.namesHash()
                && !host.disk.isDurable(statement.block())
                && statement.slot() > host.disk.tip().slot()) {
            log.violated(Property.VOTED_BLOCK_ON_DISK, host + " signed " + statement + " before the block was synced");
        }
        if (statement.index() >= kind.allowance()) {
            log.violated(Property.ALLOWANCE, host + " signed " + statement + " with key " + statement.index());
        }
    }

    private void checkPair(Host host, Statement earlier, Statement later) {
        if (rulesOut(earlier, later) || rulesOut(later, earlier)) {
            log.violated(Property.NO_SELF_EVIDENCE, host + " signed " + earlier + " and " + later);
        }
    }

    /** Stated apart from the core's own rule, so that a mistake there shows. */
    private static boolean rulesOut(Statement one, Statement other) {
        if (one.kind() == Kind.FINAL) {
            return other.kind().isVote() && other.kind() != Kind.NOTAR && other.kind() != Kind.FINAL;
        }
        return one.kind() == Kind.NOTAR
                && (other.kind() == Kind.NOTAR || other.kind() == Kind.SKIP)
                && !one.equals(other);
    }

    /** Returns one bit for each validator. */
    private int signers(long slot, Hash hash, Kind kind) {
        int signers = 0;
        for (Signature signature : in(slot)) {
            if (signature.statement.kind() == kind && signature.statement.hash().equals(hash)) {
                signers |= 1 << signature.validator;
            }
        }
        return signers;
    }

    /** Tells whether these validators, a bit each, hold this share of stake. */
    boolean holds(int signers, int percent) {
        long stake = 0;
        for (int validator = 0; validator < validators.size(); validator++) {
            stake += (signers >> validator & 1) * validators.stakeOf(validator);
        }
        // In hundredths, since a total near 2^63 leaves no room for a product.
        long total = validators.totalStake();
        return stake >= total / 100 * percent + (total % 100 * percent + 99) / 100;
    }

    private List<Signature> in(long slot) {
        return bySlot.computeIfAbsent(slot, absent -> new ArrayList<>());
    }
}
