package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.Body;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.metrics.NodeMetrics;
import dev.afterglow.consensus.node.internal.rpc.Backend;
import dev.afterglow.consensus.node.internal.rpc.RpcEndpoints;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.Ports;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/**
 * JSON-RPC messages for a real node that holds a short chain and is never started. Every reply is JSON-RPC, and none
 * is an internal error. No transaction can be paid for, so no message changes the node.
 */
final class RpcTarget implements FuzzTarget, Caller {
    private static final int INTERNAL_ERROR = -32603;
    private static final Set<Integer> UNREADABLE = Set.of(-32700, -32600, -32601, -32602);

    private final ObjectMapper json = new ObjectMapper();
    private final AtomicLong reserved = new AtomicLong();
    private final Node node;
    private final RpcEndpoints endpoints;

    RpcTarget(Path scratch, ProofTarget history) throws IOException {
        Genesis genesis = RealKeys.genesis();
        InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.freeRange(1));
        NodeConfig config = new NodeConfig(anyPort, List.of(anyPort, anyPort), 1);
        Node.createJournal(scratch, genesis, 0);
        node = Node.open(scratch, genesis, RealKeys.IDENTITIES.get(0), config, NodeSeam.NONE);
        FinalityProof latest = history.proofs.get(1);
        history.chain.forEach(node.chain()::put);
        node.chain()
                .proofs()
                .putFinality(latest.block().slot(), ByteWriter.encodeInPieces(latest, FinalityProof::write));
        node.chain().commit(latest.block());
        Evidence evidence = history.evidence;
        node.chain()
                .evidence()
                .put(0, evidence.validator(), evidence.slot(), ByteWriter.encode(evidence, Evidence::write));
        endpoints = new RpcEndpoints(new Backend(
                node,
                node.mempool(),
                node.execution(),
                node.checkpoints(),
                new NodeMetrics(0),
                node.health(),
                Validator::address,
                Runnable::run));
    }

    static byte[] request(String method, String params) {
        return "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\",\"params\":[%s]}"
                .formatted(method, params)
                .getBytes(UTF_8);
    }

    @Override
    public List<byte[]> seeds() {
        Address address = RealKeys.WALLET.address();
        byte[] overdrawn = RealKeys.WALLET.sign(node.genesis().networkId().toBytes(), new Transfer(address, 2, 0));
        return List.of(
                request("getSlot", ""),
                request("getBlock", "1,{\"full\":true}"),
                request("getFinalityProof", "1"),
                request("getEvidence", "1"),
                request("getEvidence", "null,{\"epoch\":0,\"linksAfter\":1}"),
                request("getCheckpoint", "1,{\"signedFrom\":1}"),
                request("getLinks", "0"),
                request("getStateProof", "\"AA==\",{\"wait\":false}"),
                request("getReceiptProof", "\"" + Hash.ZERO + "\",{\"wait\":false}"),
                request("getStateHash", "0"),
                request("getStatus", ""),
                request("getValidators", ""),
                request("getRecentSlots", ""),
                request("getNetwork", ""),
                request("getClock", ""),
                request("getTimeline", "1"),
                request("sendTransaction", quoted(overdrawn) + ",{\"wait\":true,\"timeoutMs\":5}"),
                request("requestAirdrop", "\"" + address + "\",1"),
                request("getTransaction", "\"" + Hash.ZERO + "\""),
                request("query", quoted(AccountQueries.supply())),
                request("getBalance", "\"" + address + "\""),
                request("getNonce", "\"" + address + "\""),
                request("getBlockByHash", "\"" + Hash.ZERO + "\",{\"toSlot\":2}"),
                request("getLeader", "1"),
                request("getEpoch", ""),
                request("getFee", "{\"strings\":true,\"withSlot\":true}"),
                request("getNonce", "\"" + address + "\",{\"pending\":true}"),
                request("getDevelopmentAddress", "\"dev1\""),
                request(
                        "getEvents",
                        "{\"type\":\"fee\",\"attributes\":{\"to\":\"a\"},\"fromSlot\":1,\"toSlot\":9,\"limit\":2}"),
                request("getEvents", "{\"mentions\":\"a\",\"after\":\"2-2147483647-0\",\"descending\":true}"),
                request("eventSubscribe", "{\"type\":\"fee\",\"after\":\"1-0-0\"}"),
                request("transactionSubscribe", "\"" + Hash.ZERO + "\""),
                request("slotSubscribe", "{\"fromSlot\":1}"),
                "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"getBlock\",\"params\":{\"slot\":1,\"options\":{\"full\":null}}}"
                        .getBytes(UTF_8),
                request("slotUnsubscribe", "1"),
                "[{\"jsonrpc\":\"2.0\",\"method\":\"getSlot\"},{\"jsonrpc\":\"2.0\",\"id\":1.5e3,\"method\":\"getSupply\"}]"
                        .getBytes(UTF_8));
    }

    @Override
    public boolean run(byte[] input) throws IOException {
        byte[] answer = call(input);
        if (answer.length == 0) return true;
        JsonNode replies = json.readTree(answer);
        boolean understood = true;
        for (JsonNode reply : replies.isArray() ? replies : List.of(replies)) {
            require(reply.path("jsonrpc").asText().equals("2.0") && reply.has("id"), "a reply is JSON-RPC");
            require(reply.has("result") != reply.has("error"), "a reply is a result or an error");
            int code = reply.path("error").path("code").asInt();
            require(code != INTERNAL_ERROR, "no message causes an internal error");
            understood &= !UNREADABLE.contains(code);
        }
        require(!node.failure().isDone(), "no message stops the node");
        return understood;
    }

    byte[] call(byte[] message) {
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        CompletableFuture<Body> answer = endpoints.call(message, this);
        // This node proves no checkpoint, so a client that waits for one gives up, and its connection frees what it
        // held.
        if (new String(message, UTF_8).contains("Proof") && answer.cancel(false)) {
            endpoints.onClosed(this);
            reserved.set(0);
            return new byte[0];
        }
        Body body = answer.join();
        body.pieces().forEach(reply::writeBytes);
        body.afterwards().forEach(Runnable::run);
        endpoints.onClosed(this);
        require(reserved.get() == 0, "a client that has its answer and has gone holds no memory");
        return reply.toByteArray();
    }

    @Override
    public long fixedAllocation() {
        return 64 << 20;
    }

    @Override
    public boolean mayCall() {
        return true;
    }

    @Override
    public boolean reserve(long bytes) {
        reserved.addAndGet(bytes);
        return true;
    }

    @Override
    public void release(long bytes) {
        reserved.addAndGet(-bytes);
    }

    @Override
    public boolean canPush() {
        return true;
    }

    @Override
    public void push(byte[] message) {
        require(
                !new String(message, UTF_8).contains("\"code\":" + INTERNAL_ERROR),
                "no subscription ends in an internal error");
    }

    @Override
    public void close() {
        node.close();
    }

    private static String quoted(byte[] bytes) {
        return "\"" + Base64.getEncoder().encodeToString(bytes) + "\"";
    }
}
