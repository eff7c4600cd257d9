package dev.afterglow.tools.internal.proof;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.consensus.node.internal.proof.Share;
import dev.afterglow.consensus.node.internal.proof.Trust;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.tools.internal.cli.Age;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description = "Check a proof with nothing but the genesis file, and show its age. Exits with 1 if it is false.",
        footer = VerifyCommand.EXAMPLE)
final class VerifyCommand extends Subcommand {
    static final String EXAMPLE = "  afterglow proof verify --genesis demo/genesis.json proof.json";

    @Option(names = "--genesis", required = true, paramLabel = "FILE", description = "The network's genesis.json.")
    Path genesis = Path.of("");

    @Parameters(
            paramLabel = "PROOF.json",
            description =
                    "The result of getCheckpoint, getStateProof, getReceiptProof, getFinalityProof or getEvidence, or the whole reply.")
    Path proof = Path.of("");

    @Option(
            names = "--weak",
            description = "Accept a checkpoint that 20%% of stake signed, in place of more than 40%%.")
    boolean weak;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() {
        Genesis network = GenesisFile.read(genesis);
        ClaimChecker checker = new ClaimChecker(network);
        List<Claim> claims = read();
        List<ClaimChecker.Finding> findings = new ArrayList<>();
        for (Claim claim : claims) {
            ClaimChecker.Finding finding =
                    checker.check(claim, Trust.of(network, weak ? Share.WEAK : Share.CONVINCING));
            if (!finding.holds()) {
                if (json) {
                    Json.print(out(), Json.object().put("valid", false).put("reason", finding.text()));
                }
                String which = claims.size() > 1 ? ", item " + (findings.size() + 1) + "," : "";
                throw new RunFailedException(proof + which + " is not valid: " + finding.text());
            }
            findings.add(finding);
        }
        Instant now = Instant.now();
        if (json) {
            Json.print(out(), toJson(findings, now));
        } else {
            findings.forEach(finding -> out().println("Valid: " + finding.text() + "." + age(finding, now)));
        }
    }

    private static String age(ClaimChecker.Finding finding, Instant now) {
        return finding.time()
                .map(time -> " It dates from " + time + ", " + Age.inWords(Duration.between(time, now)) + ".")
                .orElse("");
    }

    private static ObjectNode toJson(List<ClaimChecker.Finding> findings, Instant now) {
        ObjectNode result = Json.object().put("valid", true);
        ArrayNode proofs = result.putArray("proofs");
        for (ClaimChecker.Finding finding : findings) {
            proofs.addObject()
                    .put("shows", finding.text())
                    .put("time_ms", finding.time().map(Instant::toEpochMilli).orElse(null))
                    .put(
                            "age_ms",
                            finding.time()
                                    .map(time -> Duration.between(time, now).toMillis())
                                    .orElse(null));
        }
        return result;
    }

    private List<Claim> read() {
        try (Reader text = TextFile.read(proof).reader()) {
            return ProofJson.read(text);
        } catch (JsonProcessingException e) {
            JsonLocation location = e.getLocation();
            String cause = "not valid JSON: " + e.getOriginalMessage().replaceFirst("(?s)(: | \\().*", "");
            throw location == null
                    ? InputException.in(proof, cause)
                    : InputException.at(proof, location.getLineNr(), cause);
        } catch (IOException e) {
            throw InputException.unusable(proof, e);
        } catch (MalformedException e) {
            throw InputException.in(proof, String.valueOf(e.getMessage()));
        }
    }
}
