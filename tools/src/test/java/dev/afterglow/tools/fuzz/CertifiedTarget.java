package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Proofs in JSON that rest on checkpoints and links. Whatever holds must be true of the chain that they came from. */
final class CertifiedTarget implements FuzzTarget {
    private static final HexFormat HEX = HexFormat.of();

    private final JsonNode vectors;
    private final ClaimChecker checker;
    private final Claim.Value laterValue;
    private final Set<Checkpoint> checkpoints = new HashSet<>();
    private final Map<String, String> firstState = new HashMap<>();

    CertifiedTarget(Path scratch) throws IOException {
        PublishedProofs published = PublishedProofs.read(scratch);
        vectors = published.vectors();
        checker = new ClaimChecker(published.genesis());
        laterValue = published.claim("value", Claim.Value.class);
        checkpoints.add(laterValue.basis().subject());
        checkpoints.addAll(
                published.claim("oldReceipt", Claim.Outcome.class).basis().earlier());
        vectors.at("/stateTree/entries")
                .forEach(entry -> firstState.put(
                        entry.get("key").asText(), entry.get("value").asText()));
    }

    @Override
    public List<byte[]> seeds() {
        return vectors.get("proofs").valueStream().map(StrictJson::write).toList();
    }

    @Override
    public boolean run(byte[] input) {
        List<Claim> claims;
        try {
            claims = ProofJson.read(new StringReader(new String(input, UTF_8)));
        } catch (IOException | MalformedException e) {
            return false;
        }
        List<Claim> held =
                claims.stream().filter(claim -> checker.check(claim).holds()).toList();
        held.forEach(claim -> require(isTrue(claim), "a proof that holds is true"));
        return held.size() == claims.size();
    }

    private boolean isTrue(Claim claim) {
        if (claim instanceof Claim.Value value) {
            byte[] shown = value.value();
            String then = firstState.get(HEX.formatHex(StateKeys.ofApplication(value.key())));
            boolean changedSince =
                    value.basis().subject().equals(laterValue.basis().subject())
                            && Arrays.equals(value.key(), laterValue.key());
            return checkpoints.contains(value.basis().subject())
                    && (changedSince
                            ? Arrays.equals(shown, laterValue.value())
                            : Objects.equals(then, shown == null ? null : HEX.formatHex(shown)));
        } else if (claim instanceof Claim.Outcome outcome) {
            return vectors.at("/receipts/items")
                    .findValuesAsText("bytes")
                    .contains(HEX.formatHex(outcome.receipt().item(outcome.id())));
        } else if (claim instanceof Claim.Certified certified) {
            return checkpoints.contains(certified.subject());
        } else if (claim instanceof Claim.Final finality) {
            return finality.block().slot() == 0
                    || finality.block().equals(laterValue.basis().subject().block());
        } else if (claim instanceof Claim.TwoCheckpoints twice) {
            return twice.evidence().validator()
                    == vectors.at("/proofs/doubleSigning/validator").asInt();
        }
        return ((Claim.Misbehaviour) claim).slot()
                == vectors.at("/proofs/evidence/slot").asLong();
    }

    @Override
    public long fixedAllocation() {
        return 16 << 20;
    }
}
