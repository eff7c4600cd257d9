package dev.afterglow.tools.internal.testnet;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.testnet.internal.cluster.Cluster;
import dev.afterglow.testnet.internal.cluster.Member;
import dev.afterglow.testnet.internal.cluster.ProcessMember;
import dev.afterglow.testnet.internal.load.TransferLoad;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.topology.Topology;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.wallet.AccountNames;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What the user needs in order to use a running network: its nodes, its accounts, and a first command. */
final class Banner {
    private static final int NODES_SHOWN = 8;

    private Banner() {}

    static String of(RunPlan plan, List<Home> homes, Cluster cluster, List<URI> followers, boolean kept) {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text);
        printNodes(out, plan, cluster);
        for (int follower = 0; follower < Math.min(followers.size(), NODES_SHOWN); follower++)
            out.println("Follower " + follower + ": " + followers.get(follower));
        if (followers.size() > NODES_SHOWN)
            out.println("and " + (followers.size() - NODES_SHOWN) + " more, each two ports further on");
        Genesis genesis = homes.get(0).genesis();
        cluster.urlOf(plan.faults().correct()[0])
                .ifPresent(url -> printAccounts(out, genesis.applicationSettings(), url));
        Path network =
                Objects.requireNonNull(homes.get(0).folder().toAbsolutePath().getParent());
        out.println();
        out.println("Genesis: " + network.resolve(GenesisFile.NAME) + (kept ? "" : " (deleted at the end)"));
        genesis.tuning().scheme().caveat().ifPresent(caveat -> out.println("Note: " + caveat));
        out.println("Ctrl-C stops the network and prints the result.");
        return text.toString();
    }

    private static void printNodes(PrintWriter out, RunPlan plan, Cluster cluster) {
        Map<Integer, Member> members = cluster.members();
        Topology topology = plan.topology();
        TextTable table = new TextTable("Node", "Stake", "Dashboard and RPC", "").alignLeft(2, 3);
        for (int node = 0; node < Math.min(topology.size(), NODES_SHOWN); node++) {
            List<String> remarks = new ArrayList<>();
            topology.placeOf(node).ifPresent(place -> remarks.add(place.name()));
            if (plan.faults().isByzantine(node)) remarks.add("byzantine");
            if (members.get(node) instanceof ProcessMember process) remarks.add("process " + process.pid());
            table.row(
                    node,
                    TextTable.number(100 * topology.shareOf(node), 1) + "%",
                    members.containsKey(node)
                            ? cluster.urlOf(node).map(URI::toString).orElse("no HTTP port")
                            : "down",
                    String.join(", ", remarks));
        }
        table.print(out);
        if (topology.size() > NODES_SHOWN)
            out.println("and " + (topology.size() - NODES_SHOWN) + " more, each two ports further on");
    }

    private static void printAccounts(PrintWriter out, Map<String, String> settings, URI url) {
        int accounts = TransferLoad.fundedAccounts(settings);
        if (accounts == 0) return;
        TextTable table = new TextTable("Account", "Address", "First balance").alignLeft(1);
        for (int index = 0; index < accounts; index++) {
            table.row("dev" + index, DevelopmentAccounts.address(index), TextTable.number(DevelopmentAccounts.BALANCE));
        }
        out.println();
        table.print(out);
        out.println(AccountNames.DEVELOPMENT_WARNING);
        out.println();
        out.println("Try, in another terminal:");
        String command = "  " + program();
        out.println(command + " transfer --from dev0 --to dev1 --amount 100 --rpc " + url);
        if (TransferLoad.funds(settings, DevelopmentAccounts.faucetAddress()))
            out.println(command + " airdrop dev1 --rpc " + url);
    }

    /** In a checkout, the launcher is not on the path. */
    private static String program() {
        Path launcher = Path.of("afterglow");
        return Files.isRegularFile(launcher) && Files.isExecutable(launcher) ? "./afterglow" : "afterglow";
    }
}
