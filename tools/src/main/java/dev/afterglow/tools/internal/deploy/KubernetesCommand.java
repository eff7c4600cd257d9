package dev.afterglow.tools.internal.deploy;

import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.tools.internal.cli.Ranges;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes a network for Kubernetes. */
@Command(
        name = "kubernetes",
        description = "Validators with a volume each, followers behind a service, and a job that measures.",
        footer = {
            "  afterglow deploy kubernetes --image registry.example/afterglow:1 | kubectl apply -f -",
            "  afterglow deploy kubernetes --nodes 10 --followers 3 --storage 100Gi --out network"
        })
final class KubernetesCommand extends EngineCommand {
    private static final int MOST_FOLLOWERS = 1000;

    @Option(names = "--followers", paramLabel = "N", description = "Followers that serve RPC (default: 1).")
    int followers = 1;

    @Option(names = "--cpu", paramLabel = "CORES", description = "What each pod asks for, as 2 or 500m (default: 1).")
    String cpu = "1";

    @Option(names = "--storage", paramLabel = "SIZE", description = "The size of each volume (default: 20Gi).")
    String storage = "20Gi";

    @Option(
            names = "--storage-class",
            paramLabel = "NAME",
            description = "The volumes' class (default: the cluster's).")
    @Nullable
    String storageClass;

    @Option(
            names = "--read-write-once",
            description =
                    "For storage without ReadWriteOncePod, as in kind. The journal's lock then guards a volume alone.")
    boolean readWriteOnce;

    @Override
    String host(int validator) {
        return name + "-" + validator + "." + name;
    }

    @Override
    Map<String, String> files(Map<String, String> values) {
        Ranges.require("--followers", followers, 0, MOST_FOLLOWERS);
        require("--cpu", cpu, "[1-9]\\d{0,5}m|\\d{1,3}(\\.\\d{1,3})?", "a number of cores, such as 2 or 500m");
        require("--storage", storage, "[1-9]\\d{0,5}[MGT]i?", "a size, such as 20Gi");
        if (storageClass != null) {
            require("--storage-class", storageClass, "[a-z0-9]([-.a-z0-9]*[a-z0-9])?", "a storage class's name");
        }
        values.put("VALIDATORS", Integer.toString(nodes));
        values.put("FOLLOWERS", Integer.toString(followers));
        values.put("MIN_AVAILABLE", Long.toString(leastAvailable()));
        values.put("CPU", cpu);
        values.put("STORAGE", storage);
        values.put("STORAGE_CLASS", storageClass == null ? "" : "storageClassName: \"" + storageClass + "\"");
        values.put("ACCESS_MODE", readWriteOnce ? "ReadWriteOnce" : "ReadWriteOncePod");
        values.put("POD", Template.fill("kubernetes-pod.yaml", values));
        values.put("CONTAINER", Template.fill("kubernetes-container.yaml", values));
        values.put("LIVENESS", Template.fill("kubernetes-liveness.yaml", values));
        return Map.of("kubernetes.yaml", Template.fill("kubernetes.yaml", values));
    }

    /** Leaves the 80% of the fast path where one pod can still go, and never less than the quorum. */
    private long leastAvailable() {
        ValidatorSet equal = ValidatorSet.equal(nodes);
        long fast = equal.leastStake(Fraction.percent(80));
        return Math.max(equal.leastStake(Fraction.percent(60)), Math.min(fast, nodes - 1));
    }
}
