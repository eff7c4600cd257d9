package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** A network that is made and changed by the commands that operators use, with its nodes in this JVM. */
final class Federation implements AutoCloseable {
    static final long STAKE = 10;

    private final Path folder;
    private final int basePort;
    private final Map<String, Integer> ports = new HashMap<>();
    private final Map<String, Node> running = new ConcurrentSkipListMap<>();

    /** Runs {@code validator new} for each name. */
    Federation(Path folder, List<String> names) throws IOException {
        this.folder = folder;
        basePort = Ports.freeRange(2 * names.size());
        for (String name : names) {
            int port = basePort + 2 * ports.size();
            ports.put(name, port);
            succeed(
                    "validator",
                    "new",
                    "--home",
                    home(name),
                    "--listen",
                    "127.0.0.1:" + port,
                    "--http",
                    "127.0.0.1:" + (port + 1));
        }
    }

    /** Runs {@code genesis}, with dev0 as the authority. */
    void found(List<String> founders, Object... options) {
        List<Object> args = new ArrayList<>(List.of("genesis", "--out", genesis(), "--authority", "dev0"));
        founders.forEach(name -> args.add(file(name) + "=" + STAKE));
        args.addAll(List.of(options));
        succeed(args.toArray());
    }

    Path genesis() {
        return folder.resolve("genesis.json");
    }

    Path home(String name) {
        return folder.resolve(name);
    }

    Path file(String name) {
        return home(name).resolve(MemberFile.NAME);
    }

    String url(String name) {
        return "http://127.0.0.1:" + (ports.get(name) + 1);
    }

    Node node(String name) {
        return running.get(name);
    }

    Node start(String name, NodeSeam seam) throws IOException {
        Home home = Home.read(home(name), new Launch(genesis(), UnaryOperator.identity()));
        Node node = home.open(seam);
        running.put(name, node);
        home.settle();
        node.start();
        return node;
    }

    void stop(String name) {
        running.remove(name).close();
    }

    /** Runs a {@code validator} command as the authority, through a node, and waits until the change is final. */
    void change(String through, Object... words) {
        List<Object> args = new ArrayList<>(List.of("validator"));
        args.addAll(List.of(words));
        args.addAll(List.of("--from", "dev0", "--rpc", url(through)));
        succeed(args.toArray());
    }

    /** Waits until these nodes vote in an epoch whose set holds them and no others. */
    void awaitSet(Collection<String> names) throws Exception {
        Set<String> ids =
                names.stream().map(name -> MemberFile.read(file(name)).id()).collect(Collectors.toSet());
        await(
                "the set " + names,
                () -> names.stream()
                        .map(this::node)
                        .allMatch(node -> node.isVoting()
                                && node.epoch().roster().members().stream()
                                        .map(Validator::id)
                                        .collect(Collectors.toSet())
                                        .equals(ids)));
    }

    /** Fails at once if a node stops meanwhile. */
    void await(String what, Callable<Boolean> condition) throws Exception {
        Networks.await(what, () -> {
            running.forEach((name, node) -> {
                if (node.failure().isDone())
                    throw new AssertionError(name + " stopped", node.failure().join());
            });
            return condition.call();
        });
    }

    /** Writes a node's proofs of a block, its latest checkpoint, an account and a receipt, and returns the files. */
    List<Path> saveProofs(String name, long slot, Address account, String transaction, Path into) throws IOException {
        RpcClient node = RpcClient.of(url(name));
        String key = Base64.getEncoder().encodeToString(account.bytes());
        return List.of(
                save(node.call("getStateProof", key), into.resolve("balance.json")),
                save(node.call("getReceiptProof", transaction), into.resolve("receipt.json")),
                save(node.call("getCheckpoint"), into.resolve("checkpoint.json")),
                save(node.call("getFinalityProof", slot), into.resolve("finality.json")));
    }

    private static Path save(JsonNode proof, Path file) throws IOException {
        return Files.writeString(file, proof + "\n");
    }

    static Execution succeed(Object... args) {
        Execution done = Execution.of(args);
        assertThat(done.status())
                .as("%s: %s%s", List.of(args), done.out(), done.err())
                .isZero();
        return done;
    }

    @Override
    public void close() {
        running.values().forEach(Node::close);
    }
}
