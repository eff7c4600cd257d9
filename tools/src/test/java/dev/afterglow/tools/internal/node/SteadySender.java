package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.TransactionStatus;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;

/** Pays 1 at a steady pace through one node. It hands each transfer over once, so one that the nodes lose stays lost. */
final class SteadySender {
    private final Client node;
    private final FutureTask<List<String>> sent;
    private volatile boolean finishing;

    SteadySender(String url, byte[] network, WalletKey key, Address to, long pauseMillis) {
        node = Client.of(url);
        sent = new FutureTask<>(() -> send(network, key, to, pauseMillis));
        Thread thread = new Thread(sent, "sender through " + url);
        thread.setDaemon(true);
        thread.start();
    }

    private List<String> send(byte[] network, WalletKey key, Address to, long pauseMillis)
            throws IOException, InterruptedException {
        List<String> ids = new ArrayList<>();
        do {
            ids.add(node.submit(key.sign(network, new Transfer(to, 1, ids.size(), ""))));
            Thread.sleep(pauseMillis);
        } while (!finishing);
        return ids;
    }

    void stopSending() {
        finishing = true;
    }

    /** Stops sending, waits until the last transfer has succeeded, and returns the ids of all. */
    List<String> finish(Federation network) throws Exception {
        stopSending();
        List<String> ids = sent.get();
        String last = ids.get(ids.size() - 1);
        network.await(
                "the last transfer through " + node.address(),
                () -> node.transaction(last).orElseThrow().stage() != TransactionStatus.Stage.PENDING);
        TransactionStatus outcome = node.transaction(last).orElseThrow();
        assertThat(outcome.succeeded())
                .as("%s through %s", outcome, node.address())
                .isTrue();
        return ids;
    }
}
