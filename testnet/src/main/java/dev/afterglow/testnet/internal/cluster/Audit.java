package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.topology.Faults;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Judges a finished run by its correct nodes' ledgers: their chains, their states, and the evidence that they hold. */
final class Audit {
    private final List<Home> homes;
    private final Genesis genesis;
    private final Faults faults;
    private final Ledgers ledgers;
    private final RunResult.Builder result;

    private Audit(List<Home> homes, Faults faults, RunResult.Builder result) {
        this.genesis = homes.get(0).genesis();
        this.homes = homes;
        this.faults = faults;
        this.ledgers =
                new Ledgers(Arrays.stream(faults.correct()).mapToObj(homes::get).toList());
        this.result = result;
    }

    static void addTo(RunResult.Builder result, List<Home> homes, Faults faults) throws IOException {
        Audit audit = new Audit(homes, faults, result);
        try {
            audit.showEvidence();
            Optional<String> disagreement = audit.ledgers.disagreement();
            disagreement.ifPresent(result::disagreement);
            if (disagreement.isEmpty()) audit.compareStates();
        } catch (StoreException | ApplicationException e) {
            result.failure("the ledgers could not be compared: " + e.getMessage());
        }
    }

    /** Where one node's state stands, and how much money in it came from nowhere. */
    private record StateReading(long slot, Optional<Hash> hash, OptionalLong excess) {}

    /** Holds each node's last state against what the furthest node had after the same slot. */
    private void compareStates() throws IOException {

        Map<Integer, StateReading> states = ledgers.readStates(state -> new StateReading(
                state.appliedSlot(),
                hashOf(state, state.appliedSlot()),
                state.application() instanceof AccountsApplication
                        ? OptionalLong.of(excessOf(state))
                        : OptionalLong.empty()));
        boolean accounts =
                states.values().stream().anyMatch(reading -> reading.excess().isPresent());
        int furthest = Collections.max(
                        states.entrySet(),
                        Comparator.comparingLong(entry -> entry.getValue().slot()))
                .getKey();
        Ledgers reference = new Ledgers(List.of(homes.get(furthest)));
        long firstSlot = reference.firstSlot();
        List<Map.Entry<Integer, StateReading>> differing = reference
                .readStates(state -> states.entrySet().stream()
                        .filter(other -> other.getValue().slot() >= firstSlot)
                        .filter(other -> !other.getValue()
                                .hash()
                                .equals(hashOf(state, other.getValue().slot())))
                        .toList())
                .firstEntry()
                .getValue();
        differing.stream()
                .findFirst()
                .ifPresent(other -> result.disagreement(
                        "nodes " + furthest + " and " + other.getKey() + " have different states after slot "
                                + other.getValue().slot() + "; is the application deterministic?"));
        List<Integer> inflated = states.entrySet().stream()
                .filter(entry -> entry.getValue().excess().orElse(0) != 0)
                .map(Map.Entry::getKey)
                .toList();
        if (!inflated.isEmpty()) result.failure("the balances do not add up to the supply at nodes " + inflated);
        if (differing.isEmpty() && inflated.isEmpty() && result.build().load().transactions() > 0) {
            result.note("the nodes' state hashes are equal" + (accounts ? ", and the supply is conserved" : ""));
        }
    }

    private static Optional<Hash> hashOf(BlockExecutor state, long slot) {
        return Optional.ofNullable(state.stateHash(slot));
    }

    private static long excessOf(BlockExecutor state) {
        return AccountQueries.sumOfBalances(state) - AccountQueries.number(state.query(AccountQueries.supply()));
    }

    private void showEvidence() throws IOException {
        List<Evidence> all = ledgers.evidence();
        if (faults.byzantine().length > 0 || !all.isEmpty()) result.evidence(all.size());
        Map<Long, Roster> sets = setsOf(all);
        all.stream()
                .collect(Collectors.groupingBy(Evidence::validator, TreeMap::new, Collectors.toList()))
                .forEach((validator, pieces) -> showEvidence(validator, pieces, sets));
    }

    /** Returns the sets of the later epochs that have evidence, as far as any node has executed. */
    private Map<Long, Roster> setsOf(List<Evidence> all) throws IOException {
        List<Long> epochs = all.stream()
                .map(Evidence::epoch)
                .filter(epoch -> epoch > 0)
                .distinct()
                .toList();
        Map<Long, Roster> sets = new HashMap<>();
        if (!epochs.isEmpty()) {
            ledgers.readStates(state -> epochs.stream()
                            .filter(epoch -> epoch <= state.sets().epoch())
                            .collect(Collectors.toMap(
                                    epoch -> epoch, epoch -> Objects.requireNonNull(state.rosterOf(epoch)))))
                    .values()
                    .forEach(sets::putAll);
        }
        return sets;
    }

    private void showEvidence(int validator, List<Evidence> pieces, Map<Long, Roster> sets) {
        Map<Long, ProofChecker> checkers = new HashMap<>();
        try {
            for (Evidence piece : pieces) {
                checkers.computeIfAbsent(
                                piece.epoch(),
                                epoch -> genesis.proofChecker(epoch, sets.getOrDefault(epoch, genesis.roster())))
                        .checkEvidence(piece);
            }
        } catch (InvalidProofException e) {
            result.failure("evidence against validator " + validator + " does not hold: " + e.getMessage());
            return;
        }
        Evidence first = pieces.get(0);
        result.note("evidence against validator " + validator + " in " + pieces.size()
                + (pieces.size() == 1 ? " slot" : " slots") + ", checked against genesis; it signed both "
                + first.first().message().statement() + " and "
                + first.second().message().statement());
    }
}
