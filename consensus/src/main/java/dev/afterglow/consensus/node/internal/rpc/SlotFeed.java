package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.http.Client;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.chain.Block;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Tells subscribed WebSockets of each executed block. */
final class SlotFeed {
    private final Map<Client, Long> subscriptions = new ConcurrentHashMap<>();
    private long lastNumber;

    void addTo(Dispatcher dispatcher) {
        dispatcher.addQuick(
                "slotSubscribe",
                List.of(),
                call -> LongNode.valueOf(subscriptions.computeIfAbsent(socketOf(call), client -> ++lastNumber)));
        dispatcher.addQuick(
                "slotUnsubscribe",
                List.of("subscription"),
                call -> BooleanNode.valueOf(subscriptions.remove(
                        socketOf(call), call.get("subscription").whole(0, Long.MAX_VALUE))));
    }

    void remove(Client client) {
        subscriptions.remove(client);
    }

    void announce(AppliedBlock applied) {
        Block block = applied.block();
        subscriptions.forEach((client, number) -> {
            ObjectNode message = StrictJson.object().put("jsonrpc", "2.0").put("method", "slotNotification");
            message.putObject("params")
                    .put("subscription", number)
                    .putObject("result")
                    .put("slot", block.slot())
                    .put("hash", block.id().hash().toString())
                    .put("parentSlot", block.parent().slot())
                    .put("transactions", block.transactions().size())
                    .put("stateHash", applied.stateHash().toString());
            client.push(StrictJson.write(message));
        });
    }

    private static Client socketOf(Call call) {
        if (!call.client().canPush()) {
            throw new CallException(CallException.UNAVAILABLE, "subscriptions need a WebSocket; connect to /ws");
        }
        return call.client();
    }
}
