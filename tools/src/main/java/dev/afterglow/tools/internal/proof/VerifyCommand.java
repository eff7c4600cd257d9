package dev.afterglow.tools.internal.proof;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description =
                "Check a finality proof or evidence with nothing but the genesis file. Exits with 1 if it is false.",
        footer = VerifyCommand.EXAMPLE)
final class VerifyCommand extends Subcommand {
    static final String EXAMPLE = "  afterglow proof verify --genesis demo/genesis.json proof.json";

    @Option(names = "--genesis", required = true, paramLabel = "FILE", description = "The network's genesis.json.")
    Path genesis = Path.of("");

    @Parameters(
            paramLabel = "PROOF.json",
            description = "The result of getFinalityProof or getEvidence, or the whole reply.")
    Path proof = Path.of("");

    @Override
    protected void run() {
        ClaimChecker checker = new ClaimChecker(GenesisFile.read(genesis));
        List<Claim> claims = read();
        List<String> shown = new ArrayList<>();
        for (Claim claim : claims) {
            ClaimChecker.Finding finding = checker.check(claim);
            if (!finding.holds()) {
                String which = claims.size() > 1 ? ", item " + (shown.size() + 1) + "," : "";
                throw new RunFailedException(proof + which + " is not valid: " + finding.text());
            }
            shown.add("Valid: " + finding.text() + ".");
        }
        shown.forEach(out()::println);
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
