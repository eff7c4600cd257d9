package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Proofs and evidence in JSON, as a node serves them. What holds must pass the oracles of the binary forms. */
final class ClaimTarget implements FuzzTarget {
    private final ProofTarget history = new ProofTarget();
    private final ClaimChecker checker = new ClaimChecker(RealKeys.genesis());
    private final List<byte[]> seeds;

    ClaimTarget(Path scratch) throws IOException, InterruptedException {
        try (RpcTarget node = new RpcTarget(scratch, history)) {
            seeds = List.of(
                    node.call(RpcTarget.request("getFinalityProof", "0")),
                    node.call(RpcTarget.request("getFinalityProof", "1")),
                    node.call(RpcTarget.request("getEvidence", "")));
        }
    }

    @Override
    public List<byte[]> seeds() {
        return seeds;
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
        held.forEach(claim -> require(holdsInBinary(claim), "both forms of a proof agree"));
        return held.size() == claims.size();
    }

    @Override
    public long fixedAllocation() {
        return 16 << 20;
    }

    private boolean holdsInBinary(Claim claim) {
        if (claim instanceof Claim.Final finality) {
            List<BlockHeader> descendants = new ArrayList<>(finality.headers());
            BlockHeader own = descendants.remove(0);
            Collections.reverse(descendants);
            return history.holds(new FinalityProof(
                    own.epoch(), finality.block(), own, descendants, finality.messages(), finality.certificates()));
        }
        Claim.Misbehaviour offence = (Claim.Misbehaviour) claim;
        return history.holds(offence.evidence()) && offence.validator() == history.evidence.validator();
    }
}
