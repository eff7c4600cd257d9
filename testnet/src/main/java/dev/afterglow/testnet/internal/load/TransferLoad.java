package dev.afterglow.testnet.internal.load;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.cluster.Onlooker;
import dev.afterglow.testnet.internal.cluster.Patience;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.cluster.Workload;
import dev.afterglow.testnet.internal.measure.Offers;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Transfers at a fixed rate, from several development accounts to the faucet, each account through another node. */
public final class TransferLoad implements Workload {
    /** The accounts before this one are left to the user. */
    public static final int FIRST_ACCOUNT = 2;

    /** About 100 s of one core, and 350 MB. */
    private static final long MOST_SIGNED_AHEAD = 150_000;

    /** With four times the room that a transfer takes. */
    private static final int HEAP_BYTES_PER_TRANSFER = 10_000;

    private static final int SIGNED_AT_ONCE = 64;
    private static final Duration SIGNED_AHEAD_WITHOUT_END = Duration.ofSeconds(10);
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(30);
    private static final Duration NOTABLE_LAG = Duration.ofSeconds(1);

    private final int rate;
    private final Target target;
    private final OptionalLong slots;
    private final Supplier<Recorder> recorder;
    private final List<Sender> senders = new ArrayList<>();
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicLong finalizedInCountedSlots = new AtomicLong();
    private final List<String> failures = new ArrayList<>();
    private List<URI> nodes = List.of();

    private boolean finished;

    private interface Task {
        void run() throws InterruptedException;
    }

    /**
     * What a load must know of its network.
     *
     * @param accounts how many of the first development accounts are funded
     * @param capacity the transfers a second that fit into blocks
     */
    public record Target(Hash network, int accounts, int slotMillis, long capacity) {
        public static Target of(Genesis genesis) {
            return new Target(
                    genesis.networkId(),
                    fundedAccounts(genesis.applicationSettings()),
                    genesis.tuning().slotMillis(),
                    Sizing.capacityOf(genesis.tuning()));
        }
    }

    /**
     * @param slots how many slots count; none for a run without end
     * @param recorder is not asked before {@link #start}, since a running network moves on while transfers are signed
     */
    public TransferLoad(int rate, Target target, OptionalLong slots, Supplier<Recorder> recorder) {
        this.rate = rate;
        this.target = target;
        this.slots = slots;
        this.recorder = recorder;
    }

    /** Refuses a first state without an account to send from. */
    public static void requireFunds(Map<String, String> settings) {
        if (fundedAccounts(settings) <= FIRST_ACCOUNT) {
            throw new InputException("--tps sends transfers from dev" + FIRST_ACCOUNT
                    + " and up, so it needs an application on the accounts kit, with at least "
                    + (FIRST_ACCOUNT + 1) + " development accounts");
        }
    }

    /** Returns how many of the first development accounts these settings fund. */
    public static int fundedAccounts(Map<String, String> settings) {
        return (int) IntStream.range(0, Sizing.ACCOUNTS)
                .takeWhile(index -> funds(settings, DevelopmentAccounts.address(index)))
                .count();
    }

    /** Tells whether these settings give the key a first balance. */
    public static boolean funds(Map<String, String> settings, Address address) {
        return settings.keySet()
                .containsAll(AccountsApplication.settings(Map.of(address, 0L)).keySet());
    }

    @Override
    public boolean prepare(List<URI> urls, Onlooker onlooker) throws IOException, InterruptedException {
        if (urls.isEmpty()) throw new InputException("--tps needs a correct node with an HTTP port");
        nodes = List.copyOf(urls);

        int count = Math.min(nodes.size(), target.accounts() - FIRST_ACCOUNT);
        for (int i = 0; i < count; i++) {
            WalletKey key = DevelopmentAccounts.key(FIRST_ACCOUNT + i);
            Stock stock =
                    new Stock(key, DevelopmentAccounts.faucetAddress(), target.network(), highestNonce(key.address()));
            senders.add(new Sender(stock, new Endpoint(nodes, i * nodes.size() / count), (double) rate / count));
        }
        long each = (signedAhead() + count - 1) / count;
        for (long done = 0; done < each; done += SIGNED_AT_ONCE) {
            onlooker.status(String.format(Locale.ROOT, "signing transfers, %,d of %,d", done * count, each * count));
            if (onlooker.awaitStop(Duration.ZERO)) return false;
            for (Sender sender : senders) sender.stock().signAhead((int) Math.min(SIGNED_AT_ONCE, each - done));
        }
        return true;
    }

    @Override
    public void start() {
        long now = System.nanoTime();
        for (int i = 0; i < senders.size(); i++) {
            Sender sender = senders.get(i);
            long firstDue = now + TimeUnit.SECONDS.toNanos(i) / rate;
            spawn("afterglow-sender-" + i, () -> sender.run(firstDue));
        }
        long startSlot = recorder.get().firstCountedSlot() - RunPlan.WARM_UP_SLOTS - 1;
        spawn("afterglow-watcher", new Watcher(new Endpoint(nodes, 0), startSlot, this::onBlock)::run);
    }

    @Override
    public void finish(Onlooker onlooker) throws InterruptedException {
        senders.forEach(Sender::finish);
        Patience patience = new Patience();
        Duration limit = DRAIN_PATIENCE.plusMillis((long) RunPlan.WARM_UP_SLOTS * target.slotMillis());
        do {
            onlooker.status(String.format(Locale.ROOT, "waiting for %,d accepted transfers", inFlight()));
            if (onlooker.awaitStop(POLL)) return;
        } while (inFlight() > 0 && patience.stuckAt(finalized()).compareTo(limit) < 0);
        finished = true;
        senders.forEach(this::checkNonce);
    }

    @Override
    public void close() {
        threads.forEach(Thread::interrupt);
    }

    @Override
    public void report(RunResult.Builder result) {
        Sender.Tally tally = senders.stream().map(Sender::tally).reduce(Sender.Tally.NONE, Sender.Tally::plus);
        result.offers(new Offers(tally.offered(), tally.refused(), finalized()));
        failures.forEach(result::failure);
        if (finished && inFlight() > 0) result.failure(inFlight() + " accepted transfers were never finalized");
        tally.rejection()
                .ifPresent(reason ->
                        result.warning(tally.rejected() + " transfers were rejected, the first because " + reason));
        if (tally.signedLate() > 0)
            result.note(String.format(
                    Locale.ROOT, "%,d transfers were signed during the run, on the nodes' cores", tally.signedLate()));
        if (tally.worstLagNanos() > NOTABLE_LAG.toNanos()) {
            result.warning(String.format(
                    Locale.ROOT,
                    "the load fell up to %.1f s behind its schedule, which submit to final includes",
                    (double) tally.worstLagNanos() / 1e9));
        }
        long others = result.build().load().transactions() - finalizedInCountedSlots.get();
        if (finished && others > 0)
            result.warning(others + " of the transactions in the counted blocks were repeats, or not the load's");
    }

    /** No more than blocks and mempools can take, however many are offered. */
    private long signedAhead() {

        double seconds = slots.isEmpty()
                ? (double) SIGNED_AHEAD_WITHOUT_END.toSeconds()
                : (double) (slots.getAsLong() + RunPlan.WARM_UP_SLOTS + Window.SLOTS) * target.slotMillis() / 1000;
        double room = seconds * (double) target.capacity() + (double) senders.size() * MempoolLimits.DEFAULT.waiting();
        long most = Math.min(MOST_SIGNED_AHEAD, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_TRANSFER);
        return Math.min(most, (long) Math.min(seconds * rate, room));
    }

    private void onBlock(long slot, List<String> ids, long nanos) {
        for (String id : ids) {
            for (Sender sender : senders) {
                OptionalLong due = sender.onFinal(id);
                if (due.isPresent() && recorder.get().counts(slot)) {
                    finalizedInCountedSlots.incrementAndGet();
                    recorder.get().transactionFinalized(nanos - due.getAsLong());
                }
            }
        }
    }

    /** Blocks show that a transfer is final; only the nonce shows that it succeeded. */
    private void checkNonce(Sender sender) {
        long finalized = sender.finalized();
        try {
            long executed =
                    highestNonce(sender.stock().sender()) - sender.stock().firstNonce();
            if (executed < finalized)
                failures.add("of " + finalized + " finalized transfers from "
                        + sender.stock().sender() + ", only " + executed + " succeeded");
        } catch (IOException e) {
            failures.add("the transfers could not be checked: " + e.getMessage());
        }
    }

    /** Some nodes may lag, and some may be gone. */
    private long highestNonce(Address account) throws IOException {
        long highest = -1;
        IOException failure = new IOException("there is no node to ask");
        for (URI node : nodes) {
            try {
                highest = Math.max(
                        highest,
                        new RpcClient(node).call("getNonce", account.toString()).asLong());
            } catch (IOException e) {
                failure = e;
            }
        }
        if (highest < 0) throw failure;
        return highest;
    }

    private long inFlight() {
        return senders.stream().mapToLong(Sender::inFlight).sum();
    }

    private long finalized() {
        return senders.stream().mapToLong(Sender::finalized).sum();
    }

    private void spawn(String name, Task task) {
        Thread thread = new Thread(
                () -> {
                    try {
                        task.run();
                    } catch (InterruptedException e) {
                        Thread.currentThread().interrupt();
                    }
                },
                name);
        thread.setDaemon(true);
        threads.add(thread);
        thread.start();
    }
}
