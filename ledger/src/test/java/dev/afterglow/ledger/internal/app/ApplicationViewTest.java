package dev.afterglow.ledger.internal.app;

import static dev.afterglow.ledger.internal.app.ChainOnDisk.SPEC;
import static dev.afterglow.ledger.internal.app.ChainOnDisk.bytes;
import static dev.afterglow.ledger.internal.app.ChainOnDisk.id;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApplicationViewTest {
    private static final ChainSpec VERSION_1 = SPEC.withRules(ChainRules.VERSION_1);

    private final ChainOnDisk chain = new ChainOnDisk(SPEC, new Commands());

    private static String result(Receipt receipt) {
        return new String(receipt.result(), UTF_8);
    }

    private static Receipt running(ChainSpec spec, Consumer<State> code) {
        return new ChainOnDisk(spec, new Commands() {
                    @Override
                    public void execute(byte[] transaction, Origin origin, State state) {
                        code.accept(state);
                    }
                })
                .next("any");
    }

    @Test
    void theBlockIsKnownAndItsTimeNeverGoesBack() {
        assertThat(chain.query("place")).isEqualTo("0 0 1000");
        assertThat(chain.query("leader")).isEqualTo("[]");
        AppliedBlock applied = chain.runAt(3, 5000, "tell place", "tell hash", "tell leader", "id");
        assertThat(applied.outcomes().subList(0, 3))
                .map(outcome -> result(outcome.receipt()))
                .containsExactly("3 1 5000", applied.block().id().hash().toString(), "[1]");
        assertThat(chain.executor.receipt(id("id")).result()).isEqualTo(id("id").toBytes());
        chain.runAt(6, 20);
        assertThat(chain.query("place")).isEqualTo("6 2 5000");
        assertThat(chain.executor.answer(bytes("leader")).slot()).isEqualTo(6);
    }

    @Test
    void version1CountsTimeInSlotsAndKeepsItsValidators() {
        ChainOnDisk old = new ChainOnDisk(VERSION_1, new Commands());
        assertThat(old.run(8).checkpoint()).isNull();
        assertThat(old.query("place")).isEqualTo("8 1 3200");
        assertThat(old.next("validators 5").reason()).contains("needs a new network");
        assertThat(old.executor.pinCheckpoint()).isNull();
    }

    @Test
    void aScanSeesTheStoreTheBlockAndItsOwnTransaction() {
        Random random = new Random(1);
        NavigableMap<String, String> model = new TreeMap<>();
        for (int slot = 1; slot <= 12; slot++) {
            List<String> transactions = new ArrayList<>();
            List<String> expected = new ArrayList<>();
            for (int i = 0; i < 4; i++) {
                StringBuilder commands = new StringBuilder();
                for (int change = 0; change < 8; change++) {
                    String key = Integer.toString(random.nextInt(120), 3);
                    boolean deletes = random.nextInt(3) == 0;
                    String value = slot + "." + i;
                    model.compute(key, (same, old) -> deletes ? null : value);
                    commands.append(deletes ? "delete " + key : "set " + key + " " + value)
                            .append(';');
                }
                String prefix = List.of("2", "1", "20", "3").get(i);
                transactions.add(commands + "tell " + prefix + ";");
                expected.add(model.subMap(prefix, prefix + "9").entrySet().toString());
            }
            assertThat(chain.run(slot, transactions.toArray(String[]::new)).outcomes())
                    .map(outcome -> result(outcome.receipt()))
                    .isEqualTo(expected);
            assertThat(chain.query("")).isEqualTo(model.entrySet().toString());
        }
    }

    @Test
    void aScanKeepsToItsRangeAndSeesChangesAheadOfIt() {
        Receipt receipt = running(SPEC, state -> {
            Stream.of("a", "b", "d", "e").forEach(key -> state.put(key, key));
            state.put(new byte[] {-1, -1}, new byte[0]);
            List<String> seen = new ArrayList<>();
            state.scan("b", "e").forEach(entry -> {
                seen.add(entry.keyText());
                state.put("c", "new");
                state.delete("d");
            });
            state.setResult(seen + " " + state.scan(new byte[] {-1}).count() + " "
                    + state.scan("e", "a").count());
        });
        assertThat(result(receipt)).isEqualTo("[b, c] 1 0");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aFirstStepStandsOnceWhenTheRestFails(int kind) {
        ChainOnDisk network = new ChainOnDisk(kind == 1 ? VERSION_1 : SPEC, new Commands() {
            @Override
            public boolean stopsReplays() {
                return kind == 3;
            }
        });
        String paid = "once k1; emit fee | set k2 x; emit bid; tell place; fail";
        AppliedBlock applied = network.run(1, paid, paid);
        Receipt first = new Receipt(1, 0, false, "failed", true, new byte[0], List.of(Event.of("fee")));
        assertThat(applied.outcomes()).extracting(AppliedBlock.Outcome::replay).containsExactly(false, true);
        assertThat(network.next(paid).reason())
                .isEqualTo("replayed: this transaction already ran and failed in slot 1");
        assertThat(network.executor.receipt(id(paid))).isEqualTo(first);
        assertThat(network.executor.admit(bytes(paid)).passed()).isFalse();
        assertThat(network.query("k")).isEqualTo("[k1=]");

        String refused = "set k3 x; emit fee; once k1 | set k4 x";
        assertThat(network.next(refused)).isEqualTo(new Receipt(3, 0, false, "used"));
        network.next("delete k1");
        assertThat(network.next(refused).succeeded()).isTrue();
    }

    @Test
    void whatPassesALimitFailsItsTransaction() {
        Map<String, Consumer<State>> excesses = Map.of(
                "a result has at most", state -> state.setResult(new byte[16385]),
                "at most 256 events", state -> IntStream.range(0, 257).forEach(i -> state.emit("e")),
                "65536 bytes together",
                        state -> IntStream.range(0, 64).forEach(i -> state.emit("e", "a", "x".repeat(1024))),
                "more than 1024 bytes", state -> state.emit("e", "a", "x".repeat(1025)),
                "an event's type", state -> state.emit("two words"),
                "a name of its own", state -> state.emit("e", "a"),
                "a key and its value", state -> state.put(new byte[1], new byte[4 << 20]),
                "at least one member", state -> state.setValidators(List.of()),
                "twice", state -> state.setValidators(List.of(Commands.validator(1, 1), Commands.validator(1, 2))),
                "at most 2000 members",
                        state -> state.setValidators(Collections.nCopies(2_001, Commands.validator(1, 1))));
        excesses.forEach(
                (reason, code) -> assertThat(running(SPEC, code).reason()).contains(reason));
        List<Validator> overflowing = List.of(Commands.validator(1, Long.MAX_VALUE), Commands.validator(2, 1));
        assertThat(running(SPEC, state -> state.setValidators(overflowing)).reason())
                .contains("stake");
    }

    @Test
    void theSetAtARunsEndServesTheRunAfterTheNext() {
        chain.run(1, "validators 2 3", "validators 9; fail");
        assertThat(chain.query("sets")).isEqualTo("0 [0, 1][0, 1][2, 3]");
        Hash genesis = SPEC.roster().hash();
        assertThat(chain.run(4).checkpoint().sets()).containsExactly(genesis, genesis);

        Checkpoint last = chain.run(17, "validators 4").checkpoint();
        Roster four = new Roster(List.of(Commands.validator(4, 1)));
        assertThat(last.epoch()).isZero();
        assertThat(last.sets()).containsExactly(genesis, genesis, four.hash());
        assertThat(chain.query("sets")).isEqualTo("1 [0, 1][4][4]");

        // After a very long run of skips, the numbers jump but no set is passed over.
        assertThat(chain.run(81, "validators 5").checkpoint().epoch()).isEqualTo(1);
        assertThat(chain.query("sets")).isEqualTo("5 [4][5][5]");
        assertThat(chain.query("leader")).isEqualTo("[1]");
        assertThat(Stream.of(0, 1, 5, 6).map(chain.executor::rosterOf))
                .containsExactly(SPEC.roster(), SPEC.roster(), four, null);
        assertThatThrownBy(() ->
                        chain.executor.apply(new Block(82, chain.executor.appliedBlock(), List.of(), new Stamp(1, 0))))
                .hasMessageContaining("the chain is in epoch 5");
    }

    @Test
    void evidenceIsCheckedAgainstTheSetsOfTheState() {
        ChainSpec spec = SPEC.withEvidence((evidence, sets) -> {
            Roster set = sets.apply(evidence[0]);
            if (set == null) {
                throw new RefusedException("not begun");
            }
            return new Offence(set.members().get(1), evidence[0], 7);
        });
        assertThat(result(running(
                        spec,
                        state -> state.setResult(
                                state.checkEvidence(new byte[] {0}).validator().id()))))
                .isEqualTo(Commands.validator(1, 1).id());
        assertThat(running(spec, state -> state.checkEvidence(new byte[] {1})).reason())
                .isEqualTo("not begun");
    }
}
