package dev.afterglow.consensus.node.internal.proof;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.Keyring;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.dqs.keys.Signer;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.tree.Leaf;
import dev.afterglow.ledger.internal.tree.ListTree;
import dev.afterglow.ledger.internal.tree.Paths;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Works out docs/test-vectors.json with the product's own code. */
final class Vectors {
    private static final Roster NEW_SET = ScriptedChain.setOf("4");
    private static final Hash SOME_HASH = Hash.of("a block".getBytes(UTF_8));

    /** Its set changes once: the link is at slot 8, and the new set serves from slot 17. */
    private final ScriptedChain chain = new ScriptedChain(3, 1)
            .add(1, "set 4")
            .add(2, "put a 1", "nonsense", "put b 2", "put c 3")
            .growTo(16)
            .add(17, "put a 4")
            .add(21);

    private final Genesis second = chain.genesis();
    private final Genesis first = genesisOf(1, VoteScheme.of(Scheme.WOTS), "script");
    private final JsonNode published;

    /** Takes the file as it is, for the signatures that are random. */
    Vectors(JsonNode published) {
        this.published = published;
    }

    ObjectNode all() throws IOException {
        ObjectNode json = StrictJson.object()
                .put("version", 1)
                .put("about", "formats.md, section 'Test vectors', explains this file. Never use these keys.");
        json.set("identities", identities());
        json.putArray("networks").add(network(first)).add(network(second));
        json.set("otherSchemes", otherSchemes());
        json.set("sets", sets());
        json.set("slices", slices());
        json.set("accounts", accounts());
        json.set("stateTree", stateTree());
        json.set("receipts", receipts());
        json.set("checkpoints", checkpoints());
        json.set("proofs", proofs());
        json.set("refused", refused());
        return json;
    }

    private static JsonNode identities() {
        return list(Stream.of(0, 1, 4).map(number -> {
            Identity identity = ScriptedChain.identity(number);
            return StrictJson.object()
                    .put("seed", hex(identity.seed()))
                    .put("mlDsaSeed", hex(identity.mlDsaSeed()))
                    .put("publicKey", hex(identity.publicIdentity().encoded()))
                    .put("id", new Validator(identity.publicIdentity(), 1, "").id());
        }));
    }

    private ObjectNode network(Genesis genesis) throws IOException {
        ObjectNode json = describe(genesis);
        json.set("blocks", blocks(genesis));
        // Only a leader has keys for slices.
        Schedule leaders = genesis.parameters().schedule();
        long slot = LongStream.iterate(4, next -> next + 4)
                        .filter(next -> leaders.leader(next + 1) == 0)
                        .findFirst()
                        .orElseThrow()
                + 1;
        return json.set(
                "keys",
                keys(
                        genesis,
                        Kind.ALL.stream()
                                .map(kind -> new Statement(
                                        kind,
                                        slot,
                                        kind == Kind.NOTAR_FALLBACK ? 2 : 0,
                                        kind.namesHash() ? SOME_HASH : Hash.ZERO))
                                .toList()));
    }

    private static ObjectNode describe(Genesis genesis) throws IOException {
        return StrictJson.object()
                .<ObjectNode>set(
                        "genesis", StrictJson.read(GenesisFile.text(genesis).getBytes(UTF_8)))
                .put("networkId", genesis.networkId().toString());
    }

    private JsonNode blocks(Genesis genesis) {
        BlockExecutor executor = BlockExecutor.inMemory(
                ChainSpecs.of(genesis), new ScriptedChain.Script(false), genesis.applicationSettings());
        List<Block> blocks = new ArrayList<>(List.of(Block.genesis(genesis.networkId())));
        for (Block scripted : chain.blocks().subList(0, 4)) {
            Stamp stamp = genesis.version() == 1 ? null : scripted.header().stamp();
            blocks.add(new Block(scripted.slot(), executor.appliedBlock(), scripted.transactions(), stamp));
            executor.apply(blocks.get(blocks.size() - 1));
        }
        return list(blocks.stream().map(block -> {
            ObjectNode json = StrictJson.object().put("slot", block.slot());
            block.transactions().stream()
                    .map(bytes -> new String(bytes, UTF_8))
                    .forEach(json.putArray("transactions")::add);
            block.transactions().stream()
                    .map(bytes -> Block.idOf(bytes).toString())
                    .forEach(json.putArray("transactionIds")::add);
            return json.put("bytes", hex(ByteWriter.encode(block, Block::write)))
                    .put("header", hex(ByteWriter.encode(block.header(), BlockHeader::write)))
                    .put("contentHash", block.header().contentHash().toString())
                    .put("hash", block.id().hash().toString())
                    .put("stateHash", String.valueOf(executor.stateHash(block.slot())));
        }));
    }

    /** Has validator 0 of epoch 0 sign statements, which lie in one batch. */
    private static JsonNode keys(Genesis genesis, List<Statement> statements) {
        KeySchedule schedule = genesis.keySchedule();
        Signer signer = new Signer(schedule, 0, ScriptedChain.identity(0));
        Keyring keyring = new Keyring(schedule, genesis.identities());
        long number = schedule.batchOf(statements.get(0).slot());
        byte[] batch = ScriptedChain.generate(signer, number);
        keyring.accept(batch);
        Stream<JsonNode> signed = statements.stream().map(statement -> {
            KeyId key = KeyLayout.keyOf(0, statement);
            byte[] message = KeyLayout.messageOf(statement);
            byte[] signature = signer.sign(key, message);
            assertThat(keyring.verify(new SignedMessage(key, message, signature)))
                    .isTrue();
            return statement(statement)
                    .put("message", hex(message))
                    .put("signature", hex(signature))
                    .put("path", hex(keyring.credential(key).orElseThrow().path()));
        });
        return StrictJson.object()
                .put("keyDomain", genesis.keyDomain(0, genesis.roster()).toString())
                .put("batchNumber", number)
                .put("batch", hex(batch))
                .set("statements", list(signed));
    }

    private static ObjectNode statement(Statement statement) {
        return StrictJson.object()
                .put("kind", StrictJson.label(statement.kind()))
                .put("slot", statement.slot())
                .put("index", statement.index())
                .put("bytes", hex(ByteWriter.encode(statement, Statement::write)));
    }

    private static JsonNode otherSchemes() throws IOException {
        Statement vote = new Statement(Kind.NOTAR, 5, 0, SOME_HASH);
        ArrayNode list = StrictJson.array();
        for (VoteScheme scheme : VoteScheme.values()) {
            if (scheme == VoteScheme.of(Scheme.WOTS)) {
                continue;
            }
            Genesis genesis = genesisOf(2, scheme, "accounts");
            Baseline baseline = scheme.baseline();
            ObjectNode json = describe(genesis);
            list.add(json);
            if (baseline == null) {
                json.set("keys", keys(genesis, List.of(vote)));
            } else {
                byte[] signature = baseline.signer(genesis.networkId(), ScriptedChain.identity(0))
                        .apply(vote);
                json.set("vote", statement(vote).put("signature", hex(signature)));
            }
        }
        return list;
    }

    private static Genesis genesisOf(int version, VoteScheme scheme, String application) {
        return Genesis.of(
                ValidatorSet.of(1_000),
                List.of(ScriptedChain.identity(0)),
                7,
                new Genesis.Tuning(version, scheme, 256, 400, 250, 4, 2),
                application,
                Map.of());
    }

    private JsonNode sets() {
        return list(Stream.of(0L, 2L).map(epoch -> {
            Roster set = epoch == 0 ? second.roster() : NEW_SET;
            return StrictJson.object()
                    .put("bytes", hex(ByteWriter.encode(set, Roster::write)))
                    .put("hash", set.hash().toString())
                    .put("epoch", epoch)
                    .put("epochId", set.epochId(second.networkId(), epoch).toString());
        }));
    }

    private static JsonNode slices() {
        BlockId parent = new BlockId(4, SOME_HASH);
        byte[] content = ByteWriter.encode(List.of("put a 1".getBytes(UTF_8)), Block::writeTransactions);
        Slice last = Slice.unsigned(5, 1, true, parent, content);
        return list(Stream.of(Slice.unsigned(5, 0, false, parent, content), last, last.withStamp(new Stamp(0, 1_000)))
                .map(slice -> StrictJson.object()
                        .put("bytes", hex(ByteWriter.encode(slice, Slice::write)))
                        .put("digest", slice.statement().hash().toString())));
    }

    private JsonNode accounts() {
        byte[] network = second.networkId().toBytes();
        Address to = Address.keyless("escrow");
        ObjectNode json = StrictJson.object().put("networkId", hex(network));
        json.putObject("keyless")
                .put("name", "escrow")
                .put("bytes", hex(to.bytes()))
                .put("address", to.toString());
        ArrayNode keys = json.putArray("keys");
        for (KeyScheme scheme : KeyScheme.values()) {
            WalletKey key = WalletKey.derive(scheme, new byte[32]);
            JsonNode before = published.at("/accounts/keys/" + keys.size());
            int keyBytes = scheme == KeyScheme.ML_DSA_44 ? 1312 : 896;
            ObjectNode entry = keys.addObject()
                    .put("keyFile", new String(key.toKeyFile(), UTF_8))
                    .put("address", key.address().toString());
            byte[] transfer = key.sign(network, new Transfer(to, 300, 1, "né"));
            envelope(entry.putObject("transfer"), "transfer", transfer, 6 + 24 + 2 + 1 + 4 + keyBytes, before)
                    .put("to", to.toString())
                    .put("amount", 300)
                    .put("nonce", 1)
                    .put("memo", "né");
            byte[] payload = key.sign(network, 2, new byte[] {1, 2, 3});
            envelope(entry.putObject("payload"), "payload", payload, 6 + 1 + 4 + keyBytes, before)
                    .put("nonce", 2)
                    .put("payload", "010203");
        }
        Validator member = NEW_SET.members().get(0);
        Hash id = Hash.fromHex(member.id());
        Stream.of(
                        new SetChange.Add(member),
                        new SetChange.Remove(id),
                        new SetChange.Restake(id, 300),
                        new SetChange.Replace(id, ScriptedChain.identity(1).publicIdentity(), "new.example:7400"))
                .map(change -> hex(change.toBytes()))
                .forEach(json.putArray("setChanges")::add);
        return json;
    }

    /** Wallets sign at random, so the published signature stays for as long as it is on the same bytes. */
    private ObjectNode envelope(ObjectNode json, String kind, byte[] fresh, int signedBytes, JsonNode before) {
        byte[] network = second.networkId().toBytes();
        byte[] signed = Arrays.copyOf(fresh, signedBytes);
        String kept = before.path(kind).path("transaction").asText();
        byte[] transaction = kept.startsWith(hex(signed)) ? HexFormat.of().parseHex(kept) : fresh;
        assertThat(new Accounts().check(transaction, network)).isEqualTo(new Accounts().check(fresh, network));
        return json.put("transaction", hex(transaction))
                .put("signedBytes", signedBytes)
                .put(
                        "message",
                        Hash.of(("afterglow " + kind).getBytes(UTF_8), network, signed)
                                .toString())
                .put("id", Block.idOf(transaction).toString());
    }

    /** The whole state at the first checkpoint. */
    private JsonNode stateTree() {
        try (CheckpointView view = Objects.requireNonNull(chain.executor().pinCheckpoint(4))) {
            Stream<JsonNode> entries = view.chunk(Paths.FIRST, Paths.LAST, 1 << 20).entries().stream()
                    .map(entry -> {
                        Leaf leaf = Leaf.of(entry.key(), entry.value());
                        return StrictJson.object()
                                .put("key", hex(entry.key()))
                                .put("value", hex(entry.value()))
                                .put("path", leaf.path().toString())
                                .put("leaf", leaf.hash().toString());
                    });
            return StrictJson.object()
                    .<ObjectNode>set("entries", list(entries))
                    .put("root", view.checkpoint().stateRoot().toString());
        }
    }

    /** All receipts under the first checkpoint. */
    private JsonNode receipts() {
        Stream<JsonNode> items = chain.blocks().subList(0, 2).stream()
                .flatMap(block -> block.transactions().stream())
                .map(Block::idOf)
                .map(id -> Objects.requireNonNull(chain.executor().receipt(id)).item(id))
                .map(item -> StrictJson.object()
                        .put("bytes", hex(item))
                        .put("leaf", ListTree.leaf(item).toString()));
        return StrictJson.object()
                .<ObjectNode>set("items", list(items))
                .put("root", chain.checkpoint(4).receiptsRoot().toString());
    }

    private JsonNode checkpoints() {
        return list(Stream.of(4, 8).map(slot -> {
            SignedCheckpoint signed = chain.signed(slot, 0).signed();
            return StrictJson.object()
                    .<ObjectNode>set("fields", CheckpointJson.writeBody(signed.body()))
                    .put("bytes", hex(ByteWriter.encode(signed.body(), Checkpoint::write)))
                    .put("checkpointHash", signed.body().hash().toString())
                    .put("signature", hex(signed.signatures().get(0).signature()));
        }));
    }

    private JsonNode proofs() {
        Hash network = second.networkId();
        List<Claim.Witnessed> links = List.of(chain.signed(8, 0));
        Claim.Epoch epoch = new Claim.Epoch(2, NEW_SET, links);
        Claim.Certified early = new Claim.Certified(network, List.of(), chain.signed(4, 0, 1), List.of());
        Claim.Certified late = new Claim.Certified(network, links, chain.signed(21, 0), List.of());
        Claim.Certified old = new Claim.Certified(
                network,
                links,
                late.checkpoint(),
                Stream.of(16, 12, 8, 4).map(chain::checkpoint).toList());
        Claim.Certified small = new Claim.Certified(network, List.of(), chain.signed(4, 0), List.of());
        BlockHeader header = chain.blocks().get(chain.blocks().size() - 1).header();
        Attested notar = chain.vote(
                2, NEW_SET, 0, new Statement(Kind.NOTAR, 21, 0, header.id().hash()));
        Attested skip = chain.vote(2, NEW_SET, 0, new Statement(Kind.SKIP, 21, 0, Hash.ZERO));

        ObjectNode json = StrictJson.object();
        json.set("checkpoint", ProofJson.write(early));
        json.set("value", ProofJson.write(chain.value(late, "a")));
        json.set("absentFromAnEmptyPlace", ProofJson.write(absent(small, false)));
        json.set("absentBesideAnother", ProofJson.write(absent(small, true)));
        json.set("oldReceipt", ProofJson.write(chain.outcome(old, "put b 2")));
        json.set("failedReceipt", ProofJson.write(chain.outcome(small, "nonsense")));
        json.set(
                "finality",
                ProofJson.write(
                        new Claim.Final(network, epoch, header.id(), List.of(header), List.of(notar), List.of())));
        json.set(
                "evidence",
                ProofJson.write(new Claim.Misbehaviour(network, epoch, 0, 21, new Evidence(2, notar, skip), null)));
        return json.set("doubleSigning", ProofJson.write(doubleSigning()));
    }

    private Claim.Value absent(Claim.Certified basis, boolean besideAnother) {
        return IntStream.range(0, 1_000)
                .mapToObj(number -> chain.value(basis, "none" + number))
                .filter(proof -> (proof.path().other() != null) == besideAnother)
                .findFirst()
                .orElseThrow();
    }

    private Claim doubleSigning() {
        BlockExecutor odd = chain.newExecutor(true);
        chain.blocks().subList(0, 3).forEach(odd::apply);
        SignedCheckpoint real = chain.signed(4, 1).signed();
        SignedCheckpoint other = ScriptedChain.sign(Objects.requireNonNull(odd.lastCheckpoint()), second.roster(), 1)
                .signed();
        DoubleSigning evidence = new DoubleSigning(
                0,
                1,
                real.body(),
                real.signatures().get(0).signature(),
                other.body(),
                other.signatures().get(0).signature());
        return new Claim.TwoCheckpoints(
                second.networkId(), new Claim.Epoch(0, second.roster(), List.of()), evidence, null);
    }

    private JsonNode refused() {
        JsonNode proofs = proofs();
        JsonNode minority = proofs.at("/checkpoint/checkpoint/signatures/1");
        JsonNode majority = proofs.at("/checkpoint/checkpoint/signatures/0");
        return list(Stream.of(
                change("value", "/value", TextNode.valueOf("NQ=="), "wrong value"),
                change("value", "/value", NullNode.instance, "wrong value"),
                change("value", "/network", TextNode.valueOf(first.networkId().toString()), "wrong network"),
                change("value", "/links", StrictJson.array(), "wrong set"),
                change("value", "/checkpoint/time", IntNode.valueOf(1), "wrong signer or signature"),
                change("absentBesideAnother", "/key", TextNode.valueOf("YQ=="), "wrong value"),
                change(
                        "checkpoint",
                        "/checkpoint/signatures",
                        StrictJson.array().add(minority),
                        "too little stake"),
                change(
                        "checkpoint",
                        "/checkpoint/signatures",
                        StrictJson.array().add(majority).add(majority),
                        "wrong signer"),
                change("checkpoint", "/checkpoint/validators/1/stake", TextNode.valueOf("9"), "wrong set"),
                change("oldReceipt", "/earlier/1/height", IntNode.valueOf(1), "wrong hash"),
                change("oldReceipt", "/receipt/result", TextNode.valueOf(""), "wrong receipt"),
                change("failedReceipt", "/receipt/spent", BooleanNode.TRUE, "wrong receipt")));
    }

    private static JsonNode change(String proof, String at, JsonNode value, String reason) {
        return StrictJson.object()
                .put("proof", proof)
                .put("reason", reason)
                .put("at", at)
                .set("put", value);
    }

    private static JsonNode list(Stream<? extends JsonNode> items) {
        return StrictJson.array().addAll(items.toList());
    }

    private static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }
}
