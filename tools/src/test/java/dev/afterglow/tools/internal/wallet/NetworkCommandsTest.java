package dev.afterglow.tools.internal.wallet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.cli.ChildJvm;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.node.Networks;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The commands against three nodes with a fee and an authority, and against a node that lies. */
@Timeout(300)
class NetworkCommandsTest {
    private static final List<Node> NODES = new ArrayList<>();

    @TempDir
    static Path folder;

    private static String url;
    private static Path genesis;
    private static Path otherGenesis;
    private static String paid;
    private static JsonNode status;
    private static JsonNode balanceProof;
    private static JsonNode receiptProof;
    private static long provenBy;

    @BeforeAll
    @Timeout(300)
    static void payAndFetchTheProofs() throws IOException {
        Object[] options = {"--dev-accounts", 4, "--fee", 2, "--authority", "dev0"};
        List<Home> homes = Networks.init(folder, List.of(1, 1, 1), 50, 250, options);
        Networks.init(folder.resolve("other"), List.of(1), 50, 250, options);
        genesis = folder.resolve("net/genesis.json");
        otherGenesis = folder.resolve("other/net/genesis.json");
        for (Home home : homes) NODES.add(Networks.start(home));
        url = Networks.url(homes.get(0));

        paid = ask("transfer", "--from", "dev1", "--to", "dev9", "--amount", 40, "--json", "--timeout", 200)
                .json()
                .get("id")
                .asText();
        RpcClient node = RpcClient.of(url);
        status = node.call("getStatus");
        balanceProof = node.call("getStateProof", DevelopmentAccounts.address(9).bytes());
        receiptProof = node.call("getReceiptProof", paid);
        provenBy = System.currentTimeMillis();
    }

    @AfterAll
    static void stop() {
        NODES.forEach(Node::close);
    }

    @Test
    void trueAnswersAreProven() throws IOException {
        Execution balance = ask("balance", "dev1", "--genesis", genesis);
        assertThat(balance.out().strip()).as(balance.err()).isEqualTo("999999958");
        assertThat(balance.err()).containsPattern("Proven at slot \\d+, \\d+ \\w+ ago");
        assertThat(ask("balance", "dev8", "--genesis", genesis).out().strip()).isEqualTo("0");
        assertThat(ask("status", paid, "--genesis", genesis).out())
                .contains("finalized", "fee amount=2", "transfer amount=40", " ago");
        assertFails(2, "no such file", ask("balance", "dev1", "--genesis", folder.resolve("absent.json")));
        assertFails(2, "needs a transaction's id", ask("status", "--genesis", genesis));
    }

    @Test
    void anOldProofIsShownWithItsAge() throws IOException {
        ask("transfer", "--from", "dev2", "--to", "dev9", "--amount", 1, "--timeout", 200);
        assertThat(ask("balance", "dev9").out().strip()).isEqualTo("41");
        long leastAge = System.currentTimeMillis() - provenBy;

        JsonNode shown = askLiar(balanceProof, "balance", "dev9", "--genesis", genesis, "--json")
                .json();
        assertThat(shown.get("balance").asLong()).isEqualTo(40);
        assertThat(shown.at("/proof/age_ms").asLong()).isGreaterThanOrEqualTo(leastAge);
    }

    @Test
    void aFalseBalanceIsRefused() throws IOException {
        byte[] richer = new ByteWriter().varint(41).varint(0).toBytes();
        assertFalseBalance(
                "root",
                changed(
                        balanceProof,
                        proof -> proof.put("value", Base64.getEncoder().encodeToString(richer))));
        assertFalseBalance("root", changed(balanceProof, proof -> proof.putNull("value")));
        // The account's own leaf, passed off as a neighbour that lies where the account would.
        assertFalseBalance("not valid", changed(balanceProof, proof -> {
            byte[] value = Base64.getDecoder().decode(proof.get("value").asText());
            proof.putNull("value")
                    .putObject("other")
                    .put(
                            "path",
                            Hash.of(
                                            new byte[] {'s'},
                                            DevelopmentAccounts.address(9).bytes())
                                    .toString())
                    .put("valueHash", Hash.of(value).toString());
        }));
        assertFalseBalance("stake", changed(balanceProof, NetworkCommandsTest::keepOneSignature));
        assertFalseBalance("not valid", NullNode.instance);
        assertFails(1, "wrong key", askLiar(balanceProof, "balance", "dev1", "--genesis", genesis));

        assertFails(1, "network", askLiar(balanceProof, "balance", "dev9", "--genesis", otherGenesis));
        JsonNode relabelled = changed(
                balanceProof,
                proof -> proof.put(
                        "network", GenesisFile.read(otherGenesis).networkId().toString()));
        assertFails(1, "not valid", askLiar(relabelled, "balance", "dev9", "--genesis", otherGenesis));
    }

    @Test
    void aFalseReceiptIsRefused() throws IOException {
        assertThat(askLiar(receiptProof, "status", paid, "--genesis", genesis).status())
                .isZero();

        JsonNode failed =
                changed(receiptProof, proof -> proof.withObject("/receipt").put("status", "failed"));
        assertFails(1, "root", askLiar(failed, "status", paid, "--genesis", genesis));
        assertFails(
                1,
                "stake",
                askLiar(
                        changed(receiptProof, NetworkCommandsTest::keepOneSignature),
                        "status",
                        paid,
                        "--genesis",
                        genesis));
        assertFails(1, "network", askLiar(receiptProof, "status", paid, "--genesis", otherGenesis));
        assertFails(1, "wrong transaction", askLiar(receiptProof, "status", Hash.ZERO, "--genesis", genesis));
        assertFails(1, "no proof", askLiar(NullNode.instance, "status", paid, "--genesis", genesis));
    }

    @Test
    void transfersFromSeveralProcessesAtOnceAllGoThrough() throws Exception {
        List<String> command = new ArrayList<>(ChildJvm.command("-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(
                "transfer", "--from", "dev3", "--to", "dev7", "--amount", "1", "--timeout", "200", "--rpc", url));
        List<Process> others = List.of(
                new ProcessBuilder(command).redirectErrorStream(true).start(),
                new ProcessBuilder(command).redirectErrorStream(true).start());
        int sentHere = 0;
        try {
            // For as long as they run, so that whenever they ask for a nonce, another sender is after it too.
            for (; others.stream().anyMatch(Process::isAlive); sentHere++) {
                Execution here = ask("transfer", "--from", "dev3", "--to", "dev7", "--amount", 1, "--timeout", 200);
                assertThat(here.status()).as(here.err()).isZero();
            }
            for (Process other : others) {
                assertThat(other.exitValue())
                        .as(new String(other.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                        .isZero();
            }
        } finally {
            others.forEach(Process::destroy);
        }
        assertThat(ask("balance", "dev7").out().strip()).isEqualTo(Integer.toString(sentHere + others.size()));
    }

    @Test
    void theAuthorityChangesTheValidators() {
        Path fourth = newValidator("fourth");
        Path fresh = newValidator("fresh");
        List<Validator> first = NODES.get(0).genesis().roster().members();

        assertFails(1, "not the authority", ask("validator", "add", fourth, "--stake", 1, "--from", "dev2"));
        assertFails(2, "--stake", ask("validator", "add", fourth, "--stake", 0, "--from", "dev0"));
        assertThat(asAuthority("add", fourth, "--stake", 1).out()).contains("Added validator", "Finalized");
        asAuthority("stake", MemberFile.read(fourth).id(), "--stake", 2);
        asAuthority("replace", fourth, fresh);
        assertThat(NODES.get(0).execution().executor().sets().pending().members())
                .startsWith(first.get(0))
                .endsWith(first.get(2), MemberFile.read(fresh).withStake(2));

        assertFails(1, "no such validator", asAuthority("remove", fourth));
        asAuthority("remove", fresh);
        assertThat(NODES.get(0).execution().executor().sets().pending().members())
                .isEqualTo(first);
    }

    @Test
    void sendAndQueryTakeBytesInEveryForm() throws IOException {
        assertThat(ask("query", "fee").out().strip()).isEqualTo("2");
        assertThat(ask("query", "--hex", "0x666565").out().strip()).isEqualTo("32");
        assertThat(ask("query", "--base64", "ZmVl").out().strip()).isEqualTo("Mg==");
        assertThat(ask("query", "@" + Files.writeString(folder.resolve("query"), "fee\n"), "--json")
                        .json()
                        .get("text")
                        .asText())
                .isEqualTo("2");

        long nonce = ask("balance", "dev2", "--json").json().get("nonce").asLong();
        byte[] signed = DevelopmentAccounts.key(2)
                .sign(
                        NODES.get(0).genesis().networkId().toBytes(),
                        new Transfer(DevelopmentAccounts.address(6), 3, nonce));
        Path file = Files.writeString(
                folder.resolve("signed.txt"), HexFormat.of().formatHex(signed) + "\r\n", StandardCharsets.UTF_16);
        assertThat(ask("send", "--hex", "@" + file, "--timeout", 200).out())
                .contains("Event: transfer amount=3", "Finalized");

        assertFails(1, "replayed", ask("send", "--hex", "@" + file));
        assertFails(1, "add --from", ask("send", "hello"));
        assertFails(1, "unknown query", ask("query", "@@fee"));
        assertFails(2, "not hex", ask("send", "--hex", "abc"));
        assertFails(2, "not both", ask("query", "--hex", "--base64", "00"));
        assertFails(2, "no such file", ask("send", "@" + folder.resolve("absent")));
        assertFails(2, "at most 14700", ask("send", "--from", "dev2", "x".repeat(15_000)));
    }

    @Test
    void aVersion1NetworkTakesNeitherAFeeNorAnAuthority() {
        for (String option : List.of("--fee=1", "--authority=dev0", "--app-setting=fee=1")) {
            assertFails(
                    2,
                    "version 2",
                    Execution.of("init", "--dir", folder.resolve("old"), "--genesis-version", 1, option));
        }
    }

    private static Path newValidator(String name) {
        Path home = folder.resolve(name);
        assertThat(Execution.of("validator", "new", "--home", home, "--listen", url.replace("http://", ""))
                        .status())
                .isZero();
        return home.resolve(MemberFile.NAME);
    }

    private static Execution asAuthority(Object... args) {
        return ask(with(
                Stream.concat(Stream.of("validator"), Stream.of(args)).toArray(), "--from", "dev0", "--timeout", 200));
    }

    /** One of three is under 40% of the stake. */
    private static void keepOneSignature(ObjectNode proof) {
        ArrayNode signatures = (ArrayNode) proof.at("/checkpoint/signatures");
        while (signatures.size() > 1) signatures.remove(0);
    }

    private static JsonNode changed(JsonNode proof, Consumer<ObjectNode> change) {
        ObjectNode copy = proof.deepCopy();
        change.accept(copy);
        return copy;
    }

    private static void assertFalseBalance(String complaint, JsonNode proof) throws IOException {
        assertFails(1, complaint, askLiar(proof, "balance", "dev9", "--genesis", genesis));
    }

    private static Execution askLiar(JsonNode proof, Object... args) throws IOException {
        try (LyingNode liar = new LyingNode(status, proof)) {
            return Execution.of(with(args, "--rpc", liar.url()));
        }
    }

    private static Execution ask(Object... args) {
        return Execution.of(with(args, "--rpc", url));
    }

    private static Object[] with(Object[] args, Object... more) {
        return Stream.concat(Stream.of(args), Stream.of(more)).toArray();
    }

    private static void assertFails(int status, String complaint, Execution command) {
        assertThat(command.err()).contains(complaint).hasLineCount(1);
        assertThat(command.status()).isEqualTo(status);
        assertThat(command.out()).isEmpty();
    }
}
