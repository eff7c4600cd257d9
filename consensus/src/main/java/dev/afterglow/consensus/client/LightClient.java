package dev.afterglow.consensus.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.proof.CheckpointJson;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.consensus.node.internal.proof.Share;
import dev.afterglow.consensus.node.internal.proof.Trust;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Asks one node, and believes only what more than 40% of a validator set's stake has signed. It starts from genesis or
 * from a trusted checkpoint, and follows the links from set to set. That trust lasts only while few of each old set's keys
 * are misused.
 *
 * <p>Calls block, and any thread may make them. One throws {@link FalseProofException} if the node's answer does not
 * hold, and otherwise fails as those of {@link Client} do.
 */
public final class LightClient {
    private final Client client;
    private final Hash network;
    private final Instant genesisTime;
    private final ClaimChecker checker;
    private final Trust trust;

    /** Only the sets from here on are trusted, so an earlier checkpoint's signatures would prove nothing. */
    private final long trustedFromSlot;

    private volatile long linkedThroughSlot;

    private LightClient(Client client, Genesis genesis, Trust trust, long trustedFromSlot) {
        this.client = client;
        this.network = genesis.networkId();
        this.genesisTime = Instant.ofEpochMilli(genesis.rules().genesisTimeMillis());
        this.checker = new ClaimChecker(genesis);
        this.trust = trust;
        this.trustedFromSlot = trustedFromSlot;
        this.linkedThroughSlot = trustedFromSlot;
    }

    /**
     * Makes a light client that trusts nothing but this genesis file.
     *
     * @throws IOException if the file cannot be read, or is that of a version 1 network, which has no checkpoints
     */
    public static LightClient of(Client client, Path genesisFile) throws IOException {
        Genesis genesis = readGenesis(genesisFile);
        return new LightClient(client, genesis, Trust.of(genesis), 0);
    }

    /**
     * Makes a light client that trusts the sets that a checkpoint names, and no earlier one.
     *
     * @param trustedCheckpoint the {@link Proven#proof} of an earlier {@link #checkpoint}, or a result of {@code
     *     getCheckpoint} that you have reason to believe. It is not verified.
     * @throws IllegalArgumentException if that is no checkpoint of this network
     */
    public static LightClient of(Client client, Path genesisFile, String trustedCheckpoint) throws IOException {
        Genesis genesis = readGenesis(genesisFile);
        try {
            List<Claim> claims = ProofJson.read(new StringReader(trustedCheckpoint));
            if (claims.size() != 1 || !(claims.get(0) instanceof Claim.Certified certified)) {
                throw new IllegalArgumentException("the trusted checkpoint is a proof of something else");
            }
            Checkpoint start = certified.subject();
            return new LightClient(client, genesis, Trust.from(genesis, start, Share.CONVINCING), start.slot());
        } catch (IOException | MalformedException | InvalidProofException e) {
            throw new IllegalArgumentException("the trusted checkpoint will not do: " + e.getMessage(), e);
        }
    }

    /** Returns the state root at the node's latest proven checkpoint, in hex, or nothing before the first. */
    public Optional<Proven<String>> checkpoint() throws IOException {
        JsonNode json = ask("getCheckpoint", NullNode.instance);
        if (json.isNull()) {
            return Optional.empty();
        }
        Checkpoint subject = check(json, Claim.Certified.class).subject();
        return Optional.of(at(subject, subject.stateRoot().toString(), json));
    }

    /** Returns the value of one of the application's keys, or that it has none. It waits for the next checkpoint. */
    public Proven<Optional<byte[]>> value(byte[] key) throws IOException {
        JsonNode json = ask("getStateProof", key);
        Claim.Value claim = check(json, Claim.Value.class);
        if (!Arrays.equals(claim.key(), key)) {
            throw refusal("wrong key: the proof is about another than the one that was asked for");
        }
        return at(claim.basis().subject(), Optional.ofNullable(claim.value()), json);
    }

    /**
     * Returns a transaction's receipt, once a checkpoint covers it. Nothing is returned if the node says that it has none,
     * which no proof can show.
     *
     * @param id 64 hex digits
     */
    public Optional<Proven<ProvenReceipt>> receipt(String id) throws IOException {
        Hash wanted = Hash.fromHex(id);
        JsonNode json = ask("getReceiptProof", wanted.toString());
        if (json.isNull()) {
            return Optional.empty();
        }
        Claim.Outcome claim = check(json, Claim.Outcome.class);
        if (!claim.id().equals(wanted)) {
            throw refusal("wrong transaction: the proof is about " + claim.id() + ", not " + wanted);
        }
        Receipt receipt = claim.receipt();
        ProvenReceipt answer = new ProvenReceipt(
                receipt.slot(),
                receipt.index(),
                receipt.succeeded(),
                receipt.spent(),
                receipt.result(),
                receipt.events());
        return Optional.of(at(claim.basis().subject(), answer, json));
    }

    /**
     * Returns the hash of the final block in a slot, in hex, with the time that its leader gave it. Nothing is returned if
     * the node says that the slot has none, which is not proven. This answer rests on a finality proof and not on a
     * checkpoint, so it holds only while under 20% of the set's stake is misused.
     */
    public Optional<Proven<String>> blockHash(long slot) throws IOException {
        JsonNode json = ask("getFinalityProof", slot);
        if (json.isNull()) {
            return Optional.empty();
        }
        Claim.Final claim = check(json, Claim.Final.class);
        if (claim.block().slot() != slot) {
            throw refusal("wrong slot: the proof is about slot " + claim.block().slot() + ", not " + slot);
        }
        Stamp stamp = claim.headers().get(0).stamp();
        Instant time = stamp == null ? genesisTime : Instant.ofEpochMilli(stamp.timeMillis());
        return Optional.of(new Proven<>(claim.block().hash().toString(), slot, time, json.toString()));
    }

    private JsonNode ask(String method, Object subject) throws IOException {
        try {
            return client.rpc().call(method, subject, options(method));
        } catch (RpcException e) {
            // Perhaps the proof would hold too many links.
            if (e.code() != RpcException.OVER_LIMIT || !fetchLinks()) {
                throw e;
            }
            return client.rpc().call(method, subject, options(method));
        }
    }

    private Map<String, Long> options(String method) {
        return method.equals("getFinalityProof")
                ? Map.of("linksAfter", linkedThroughSlot)
                : Map.of("linksAfter", linkedThroughSlot, "signedFrom", trustedFromSlot);
    }

    /** Follows the node's links page by page; returns whether any was new. */
    private boolean fetchLinks() throws IOException {
        long first = linkedThroughSlot;
        long before;
        do {
            before = linkedThroughSlot;
            List<Claim.Witnessed> page =
                    client.ask(json -> CheckpointJson.readLinks(json, network), "getLinks", before);
            synchronized (trust) {
                try {
                    trust.follow(page);
                } catch (InvalidProofException e) {
                    throw refusal(String.valueOf(e.getMessage()));
                }
                noteLinks(page);
            }
        } while (linkedThroughSlot > before);
        return linkedThroughSlot > first;
    }

    private <T extends Claim> T check(JsonNode json, Class<T> kind) throws FalseProofException {
        List<Claim> claims;
        try {
            claims = ProofJson.read(json);
        } catch (MalformedException e) {
            throw refusal(String.valueOf(e.getMessage()));
        }
        if (claims.size() != 1 || !kind.isInstance(claims.get(0))) {
            throw refusal("wrong type: it is not the kind of proof that was asked for");
        }
        Claim claim = claims.get(0);
        synchronized (trust) {
            ClaimChecker.Finding finding = checker.check(claim, trust);
            if (!finding.holds()) {
                throw refusal(finding.text());
            }
            noteLinks(claim.links());
        }
        return kind.cast(claim);
    }

    private void noteLinks(List<Claim.Witnessed> followed) {
        linkedThroughSlot = followed.stream()
                .map(link -> link.signed().body())
                .filter(link -> trust.setOf(link.epoch()) != null && Link.isLink(link))
                .mapToLong(Checkpoint::slot)
                .reduce(linkedThroughSlot, Math::max);
    }

    private FalseProofException refusal(String reason) {
        return new FalseProofException("the proof from " + client.address() + " is not valid: " + reason);
    }

    private static <T> Proven<T> at(Checkpoint checkpoint, T answer, JsonNode proof) {
        return new Proven<>(answer, checkpoint.slot(), Instant.ofEpochMilli(checkpoint.timeMillis()), proof.toString());
    }

    private static Genesis readGenesis(Path file) throws IOException {
        Genesis genesis;
        try {
            genesis = GenesisFile.read(file);
        } catch (InputException e) {
            throw new IOException(e.getMessage(), e);
        }
        if (!genesis.rules().hasCheckpoints()) {
            throw new IOException(file + ": this needs a new network: genesis version 1 has no checkpoints");
        }
        return genesis;
    }
}
