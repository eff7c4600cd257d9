package dev.afterglow.ledger.internal.accounts;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Envelope;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.app.TestNode;
import dev.afterglow.ledger.internal.chain.Hash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AccountsTest {
    private static final WalletKey ALICE = WalletKey.derive(KeyScheme.FALCON_512, new byte[] {1});
    private static final WalletKey BOB = WalletKey.derive(KeyScheme.ML_DSA_44, new byte[] {2});

    @TempDir
    Path folder;

    private TestNode node(long alice, long bob) {
        return new TestNode(
                folder, new Accounts(), Accounts.settings(Map.of(ALICE.address(), alice, BOB.address(), bob)));
    }

    private static byte[] pay(WalletKey from, WalletKey to, long amount, long nonce) {
        return from.sign(NETWORK.toBytes(), new Transfer(to.address(), amount, nonce));
    }

    private static long ask(TestNode node, byte[] query) {
        return AccountQueries.number(node.executor.query(query));
    }

    @Test
    void onlyFundedTransfersInOrderMoveMoney() {
        try (TestNode node = node(100, 0)) {
            byte[] first = pay(ALICE, BOB, 30, 0);
            byte[] early = pay(ALICE, BOB, 70, 2);
            byte[] stale = pay(ALICE, BOB, 1, 0);
            assertThat(node.run(List.of(
                            first, first, stale, early, pay(BOB, ALICE, 31, 0), pay(ALICE, ALICE, 70, 1), new byte[] {9
                            })))
                    .containsExactly(
                            "",
                            "replayed: this transaction already succeeded in slot 2",
                            "replayed: nonce 0 is used; the account's next is 1",
                            "out of order: the nonce is 2, but the account's next is 1",
                            "overdrawn: the amount is 31, but the balance is 30",
                            "",
                            "unreadable: not a transfer or a signed payload (format version 9 is unknown)");
            assertThat(ask(node, AccountQueries.balance(ALICE.address()))).isEqualTo(70);
            assertThat(ask(node, AccountQueries.nonce(BOB.address()))).isZero();
            assertThat(node.run(List.of(early))).containsExactly("");
            assertThat(ask(node, AccountQueries.balance(BOB.address()))).isEqualTo(100);
            assertThat(node.executor.<OptionalLong>ask(
                            () -> "asked by a test",
                            state -> new Accounts().nextSequence(ALICE.address().toString(), state)))
                    .hasValue(3);
        }
    }

    @Test
    void admissionAllowsLaterNoncesOnly() {
        try (TestNode node = node(100, 0)) {
            node.run(List.of(pay(ALICE, BOB, 1, 0)));
            assertThat(node.executor.admit(pay(ALICE, BOB, 1, 5)).origin())
                    .isEqualTo(new Origin(ALICE.address().toString(), 5));
            assertThat(node.executor.admit(pay(ALICE, BOB, 2, 0)).refusal()).startsWith("replayed");
            assertThat(node.executor.admit(pay(ALICE, BOB, 100, 1)).refusal()).startsWith("overdrawn");
            assertThatThrownBy(() -> node.query("balance ag12")).hasMessageContaining("56 hex digits");
            assertThatThrownBy(() -> node.query("")).hasMessageContaining("unknown query");
        }
    }

    @ParameterizedTest
    @EnumSource(KeyScheme.class)
    void anyChangeToATransferIsRefused(KeyScheme scheme) {
        WalletKey key = scheme == ALICE.scheme() ? ALICE : BOB;
        Transfer transfer = new Transfer(BOB.address(), 5, 7, "für <b>you</b>");
        byte[] good = key.sign(NETWORK.toBytes(), transfer);
        Accounts accounts = new Accounts();
        assertThat(accounts.check(good, NETWORK.toBytes()).sender())
                .isEqualTo(key.address().toString());
        assertThat(Envelope.parse(good).transfer()).contains(transfer);

        Random random = new Random(3);
        List<byte[]> changed = new ArrayList<>(List.of(Arrays.copyOf(good, good.length + 1)));
        for (int at = 0; at < good.length; at += at < 64 || at > good.length - 16 ? 1 : 13) {
            byte[] flipped = good.clone();
            flipped[at] ^= (byte) (1 << random.nextInt(8));
            changed.add(flipped);
            changed.add(Arrays.copyOf(good, at));
        }
        for (byte[] bad : changed) {
            assertThatThrownBy(() -> accounts.check(bad, NETWORK.toBytes())).isInstanceOf(RefusedException.class);
        }

        assertThatThrownBy(() -> accounts.check(good, Hash.ZERO.toBytes())).hasMessageStartingWith("wrong network");
        Hash sameStart = new Hash(NETWORK.word0(), 0, 0, 0);
        assertThatThrownBy(() -> accounts.check(good, sameStart.toBytes())).hasMessageStartingWith("forged");
    }

    @Test
    void theLargestSupplyIsConserved() {
        try (TestNode node = node(Long.MAX_VALUE - 1, 1)) {
            Random random = new Random(5);
            WalletKey[] keys = {ALICE, BOB};
            long[] balances = {Long.MAX_VALUE - 1, 1};
            long[] nonces = {0, 0};
            List<byte[]> block = new ArrayList<>();
            for (int i = 0; i < 60; i++) {
                int from = random.nextInt(2);
                int to = random.nextInt(2);
                long amount = i % 5 == 0 ? Long.MAX_VALUE : 1 + random.nextLong(Math.max(1, balances[from]));
                block.add(keys[from].sign(
                        NETWORK.toBytes(), new Transfer(keys[to].address(), amount, nonces[from], "n" + i)));
                if (amount <= balances[from]) {
                    balances[from] -= amount;
                    balances[to] += amount;
                    nonces[from]++;
                }
            }
            node.run(block);
            assertThat(ask(node, AccountQueries.balance(BOB.address()))).isEqualTo(balances[1]);
            assertThat(AccountQueries.sumOfBalances(node.executor))
                    .isEqualTo(ask(node, AccountQueries.supply()))
                    .isEqualTo(Long.MAX_VALUE);
        }
    }

    /** The first release made these hashes, of two transfers that succeed, one that fails, and a signed payload that it cannot read. */
    @Test
    void aVersion1NetworkKeepsItsStateHashes() throws IOException {
        List<String> lines = Files.readAllLines(
                Path.of("src/test/resources/dev/afterglow/ledger/internal/accounts/blocks-0.1.0.txt"));
        assertThat(lines).hasSize(4);
        try (TestNode node = new TestNode(folder, new Accounts(), DevelopmentAccounts.settings(2, true))) {
            for (String line : lines) {
                String[] hashAndTransaction = line.split(" ", 2);
                node.run(List.of(Base64.getDecoder().decode(hashAndTransaction[1])));
                assertThat(node.executor.stateHash(node.executor.appliedSlot())).hasToString(hashAndTransaction[0]);
            }
        }
    }

    @Test
    void badGenesisSettingsAreNamed() {
        String alice = "balance." + ALICE.address();
        String shouted = "balance." + ALICE.address().toString().toUpperCase(Locale.ROOT);
        Map.of(
                        Map.of("color", "1"),
                        "unknown setting 'color'",
                        Map.of("balance.bob", "1"),
                        "balance.bob: an address is",
                        Map.of("fee", "-1"),
                        "fee: '-1' is not a whole number",
                        Map.of("authority", "dev0"),
                        "authority: an address is",
                        Map.of(alice, "-1"),
                        "'-1' is not a whole number",
                        Map.of(alice, "1,000"),
                        "'1,000' is not a whole number",
                        Map.of(alice, "1", shouted, "1"),
                        "funded twice",
                        Map.of(alice, "1", "balance." + BOB.address(), "" + Long.MAX_VALUE),
                        "add up to more")
                .forEach((settings, message) -> assertThatThrownBy(() ->
                                BlockExecutor.checkGenesis(new Accounts(), settings, ChainSpec.standIn(Hash.ZERO)))
                        .isInstanceOf(ApplicationException.class)
                        .hasMessageContaining(message));
    }
}
