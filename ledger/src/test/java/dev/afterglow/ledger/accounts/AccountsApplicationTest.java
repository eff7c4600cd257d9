package dev.afterglow.ledger.accounts;

import static dev.afterglow.ledger.accounts.DevelopmentAccounts.BALANCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.testing.Receipt;
import dev.afterglow.ledger.testing.TestChain;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AccountsApplicationTest {
    private static final WalletKey ALICE = DevelopmentAccounts.key(0);
    private static final Address TILL = Address.keyless("till");

    /** Sells a key for 5, and then fails if the payload begins with "!". */
    private static final class Notes extends AccountsApplication {
        @Override
        public String name() {
            return "notes";
        }

        @Override
        protected void execute(Address sender, byte[] payload, AccountsState state) {
            state.transfer(sender, TILL, 5);
            state.put(payload, payload);
            state.setResult(Hash.fromBytes(state.transactionId()).toString());
            if (payload[0] == '!') throw new RefusedException("too loud");
        }

        @Override
        protected void afterBlock(AccountsState state) {
            if (state.get("halt") != null) throw new IllegalStateException("halted");
        }

        @Override
        protected byte[] answer(byte[] prefix, AccountsView state) {
            return state.scan(prefix)
                    .map(StateEntry::keyText)
                    .collect(Collectors.joining(","))
                    .getBytes(UTF_8);
        }
    }

    @Test
    void aFeeAndItsNonceStandWhenTheRestFails() {
        TestChain chain = TestChain.builder(new Notes()).fee(2).start();
        Event fee = Event.of("fee", "from", ALICE.address().toString(), "amount", "2");
        byte[] loud = ALICE.sign(chain.networkId(), 0, "!".getBytes(UTF_8));

        List<Receipt> receipts = chain.block(loud, loud, ALICE.sign(chain.networkId(), 5, new byte[1]));
        assertThat(receipts.get(0).error()).isEqualTo("too loud");
        assertThat(receipts.get(0).events()).containsExactly(fee);
        assertThat(receipts.get(1).error()).startsWith("replayed");
        assertThat(receipts.get(2).error()).startsWith("out of order");
        assertThat(chain.nonce(ALICE.address())).isEqualTo(1);

        Receipt quiet = chain.send(ALICE, "quiet");
        assertThat(quiet.resultText()).isEqualTo(quiet.id());
        assertThat(quiet.events())
                .containsExactly(
                        fee,
                        Event.of("transfer", "from", ALICE.address().toString(), "to", TILL.toString(), "amount", "5"));
        assertThat(chain.balance(ALICE.address())).isEqualTo(BALANCE - 2 - 2 - 5);
        assertThat(chain.balance(AccountsApplication.FEES)).isEqualTo(4);
        assertThat(chain.query("")).isEqualTo("quiet");
    }

    @Test
    void withoutAFeeAFailureChangesNothing() {
        TestChain chain = TestChain.of(new Notes());

        assertThat(chain.send(ALICE, "!").events()).isEmpty();
        assertThat(chain.nonce(ALICE.address())).isZero();
        assertThat(chain.balance(ALICE.address())).isEqualTo(BALANCE);
    }

    @Test
    void theMempoolWantsTheFeeOnTopOfTheAmount() {
        TestChain chain =
                TestChain.builder(new Notes()).fee(2).fund(ALICE.address(), 11).start();

        assertThat(chain.admit(ALICE.sign(chain.networkId(), new Transfer(TILL, 10, 0))))
                .contains("overdrawn: the amount is 10 and the fee 2, but the balance is 11");
        assertThat(chain.transfer(ALICE, TILL, 8).succeeded()).isTrue();
        assertThat(chain.send(ALICE, "note").error()).isEqualTo("overdrawn: the fee is 2, but the balance is 1");
        assertThat(chain.nonce(ALICE.address())).isEqualTo(1);
    }

    @Test
    void anApplicationsKeysAndTheAccountsNeverMeet() {
        TestChain chain = TestChain.of(new Notes());
        chain.send(ALICE, "note/1");
        chain.send(ALICE, "supply");
        for (byte[] lookalike : List.of("note/".getBytes(UTF_8), AccountsApplication.stateKey(new byte[0]))) {
            assertThat(chain.transfer(ALICE, new Address(Arrays.copyOf(lookalike, Address.BYTES)), 1)
                            .succeeded())
                    .isTrue();
        }
        assertThat(chain.query("")).isEqualTo("note/1,supply");
        assertThat(chain.query("note/")).isEqualTo("note/1");

        chain.send(ALICE, TILL.bytes());
        assertThat(chain.balance(TILL)).isEqualTo(15);
        assertThat(chain.query("supply")).isEqualTo(Long.toString(10 * BALANCE));
        byte[] proven = chain.read(state -> state.get(AccountsApplication.stateKey("note/1".getBytes(UTF_8))));
        assertThat(proven).asString(UTF_8).isEqualTo("note/1");
    }

    /** A method that the kit forgot to pass on would silently answer with the interface's stand-in value. */
    @Test
    void theKitPassesOnAllThatTheStateOffers() throws NoSuchMethodException {
        for (Method offered : State.class.getMethods()) {
            boolean convenience = Arrays.asList(offered.getParameterTypes()).contains(String.class)
                    || (offered.getName().equals("scan") && offered.getParameterCount() == 1);
            Method used = AccountsState.class.getMethod(offered.getName(), offered.getParameterTypes());
            assertThat(convenience || !used.isDefault()).as("%s", offered).isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(KeyScheme.class)
    void theLongestPayloadFitsAndItsBytesAreAsDocumented(KeyScheme scheme) {
        WalletKey key = WalletKey.derive(scheme, new byte[1]);
        TestChain chain = TestChain.builder(new Notes()).fund(key.address(), 5).start();
        byte[] payload = new byte[scheme.maxPayloadBytes()];
        byte[] transaction = key.sign(chain.networkId(), 0, payload);

        byte[] signed = new ByteWriter()
                .u8(2)
                .u8(scheme.code())
                .bytes(Arrays.copyOf(chain.networkId(), 4))
                .varint(0)
                .sized(payload)
                .bytes(key.publicKey())
                .toBytes();
        byte[] message = Hash.of("afterglow payload".getBytes(UTF_8), chain.networkId(), signed)
                .toBytes();
        assertThat(transaction).startsWith(signed);
        assertThat(scheme.verify(
                        key.publicKey(), message, Arrays.copyOfRange(transaction, signed.length, transaction.length)))
                .isTrue();
        assertThat(key.sign(chain.networkId(), 0, payload))
                .as("equal payments are two transactions")
                .isNotEqualTo(transaction);

        byte[] changed = transaction.clone();
        changed[100] ^= 1;
        assertThat(chain.run(changed).error()).startsWith("forged");
        assertThat(chain.run(key.sign(new byte[32], 0, payload)).error()).startsWith("wrong network");
        assertThat(chain.run(transaction).error()).isEmpty();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> key.sign(chain.networkId(), 1, new byte[payload.length + 1]));
    }

    @Test
    void anInheritedStateKeepsItsAccountsAndTakesTheNewSettings() {
        Notes notes = new Notes();
        TestChain chain = TestChain.of(new Application() {
            @Override
            public String name() {
                return "heir";
            }

            @Override
            public void genesis(State state, Map<String, String> settings) {
                notes.genesis(state, Map.of("fee", "9", "balance." + ALICE.address(), "100"));
                new Account(100, 7).store(state, ALICE.address());
                notes.inherit(state, Map.of("balance." + ALICE.address(), "20"));
            }

            @Override
            public void execute(byte[] transaction, Origin origin, State state) {}

            @Override
            public byte[] query(byte[] request, StateView state) {
                return notes.query(request, state);
            }
        });

        assertThat(chain.balance(ALICE.address())).isEqualTo(120);
        assertThat(chain.nonce(ALICE.address())).isEqualTo(7);
        assertThat(List.of(chain.query("supply"), chain.query("fee"))).containsExactly("120", "0");
    }

    @Test
    void theTestChainSaysWhatWouldStopANode() {
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        TestChain.builder(new Notes()).setting("colour", "red").start())
                .withMessageContaining("unknown setting 'colour'");
        TestChain chain = TestChain.of(new Notes());
        assertThatIllegalArgumentException().isThrownBy(() -> chain.advance(Duration.ofSeconds(-1)));
        assertThatIllegalStateException()
                .isThrownBy(() -> chain.send(ALICE, "halt"))
                .withMessageContaining("halted");
    }
}
