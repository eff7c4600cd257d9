package dev.afterglow.tools.fuzz;

import dev.afterglow.consensus.client.ResultTarget;
import dev.afterglow.consensus.node.internal.follow.FollowFrameTarget;
import dev.afterglow.consensus.node.internal.mempool.NodeFrameTarget;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotTarget;
import dev.afterglow.net.internal.datagram.LinkTarget;
import dev.afterglow.net.internal.stream.FrameTarget;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The targets by name, and what Jazzer calls. {@code scripts/fuzz} runs it. */
public final class Fuzzer {
    private interface Factory {
        FuzzTarget create(Path scratch) throws Exception;
    }

    private static final Map<String, Factory> TARGETS = new TreeMap<>(Map.ofEntries(
            Map.entry("link", scratch -> new LinkTarget()),
            Map.entry("frames", scratch -> new FrameTarget()),
            Map.entry("datagrams", scratch -> new DatagramTarget()),
            Map.entry("streams", scratch -> new StreamTarget()),
            Map.entry("runs", scratch -> new RunsTarget()),
            Map.entry("shreds", scratch -> new ShredTarget()),
            Map.entry("blocks", scratch -> new BlockTarget()),
            Map.entry("transactions", scratch -> new TransactionTarget()),
            Map.entry("payloads", scratch -> new PayloadTarget()),
            Map.entry("client-results", scratch -> new ResultTarget()),
            Map.entry("proofs", scratch -> new ProofTarget()),
            Map.entry("state", scratch -> new StateTarget()),
            Map.entry("dqs", scratch -> new DqsTarget()),
            Map.entry("keys", scratch -> new KeyTarget()),
            Map.entry("follow-frames", scratch -> new FollowFrameTarget()),
            Map.entry("snapshots", scratch -> new SnapshotTarget()),
            Map.entry("node-frames", scratch -> new NodeFrameTarget()),
            Map.entry("rpc", scratch -> new RpcTarget(scratch, new ProofTarget())),
            Map.entry("claims", ClaimTarget::new),
            Map.entry("certified", CertifiedTarget::new),
            Map.entry("checkpoints", CheckpointFrameTarget::new),
            Map.entry("tables", scratch -> new TableTarget()),
            Map.entry("settings", SettingsTarget::new)));

    private static FuzzTarget target;

    private Fuzzer() {}

    /** Lists the targets. */
    public static void main(String[] arguments) {
        names().forEach(System.out::println);
    }

    /** Sets up the target that the property {@code fuzz.target} names, and adds its seeds to its corpus. */
    public static void fuzzerInitialize() throws Exception {
        Path folder = Path.of(System.getProperty("fuzz.folder"));
        target = create(System.getProperty("fuzz.target"), folder.resolve("scratch"));
        List<byte[]> seeds = target.seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(folder.resolve("corpus").resolve("seed-" + i), seeds.get(i));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        Oracles.runBounded(target, input);
    }

    static Set<String> names() {
        return TARGETS.keySet();
    }

    static FuzzTarget create(String name, Path scratch) throws Exception {
        return TARGETS.get(name).create(scratch);
    }
}
