package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.app.BlockExecutor.Answer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The methods that ask the application about its state. */
final class StateMethods {
    private static final Pattern DEVELOPMENT_ACCOUNT = Pattern.compile("dev(0|[1-9][0-9]{0,2})");

    private final Backend backend;

    StateMethods(Backend backend) {
        this.backend = backend;
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addRead("query", List.of("request", "options"), this::query);
        dispatcher.addRead(
                "getBalance",
                List.of("address", "options"),
                call -> amount(
                        call, () -> AccountQueries.balance(call.get("address").address())));
        dispatcher.addRead("getSupply", List.of("options"), call -> amount(call, AccountQueries::supply));
        dispatcher.addRead("getFee", List.of("options"), call -> amount(call, AccountQueries::fee));
        dispatcher.addReadAfter("getNonce", List.of("address", "options"), this::pendingNonce, this::nonce);
        dispatcher.addRead(
                "getDevelopmentAddress",
                List.of("name"),
                call -> TextNode.valueOf(developmentAddress(call.get("name")).toString()));
    }

    /** Writes an amount as a number, or as a string if the options ask for that. */
    static JsonNode toJson(long amount, Field options) {
        return options.get("strings").flag() ? TextNode.valueOf(Long.toString(amount)) : LongNode.valueOf(amount);
    }

    private JsonNode query(Call call) {
        Field options = call.options("withSlot");
        Answer answer = backend.executor().answer(call.get("request").bytes());
        return asOf(answer.slot(), TextNode.valueOf(StrictJson.base64(answer.value())), options);
    }

    private JsonNode amount(Call call, Supplier<byte[]> query) {
        requireAccounts();
        return number(query.get(), 0, call.options("strings", "withSlot"));
    }

    /** Completes with 0, which no nonce is below, unless the pending one is asked for. */
    private CompletableFuture<Long> pendingNonce(Call call) {
        requireAccounts();
        Address address = call.get("address").address();
        return call.options("pending", "strings", "withSlot").get("pending").flag()
                ? backend.mempool().pendingNonce(address.toString())
                : CompletableFuture.completedFuture(0L);
    }

    private JsonNode nonce(Call call, long pending) {
        return number(AccountQueries.nonce(call.get("address").address()), pending, call.get("options"));
    }

    private JsonNode number(byte[] query, long least, Field options) {
        Answer answer = backend.executor().answer(query);
        return asOf(answer.slot(), toJson(Math.max(least, AccountQueries.number(answer.value())), options), options);
    }

    private static JsonNode asOf(long slot, JsonNode value, Field options) {
        return options.get("withSlot").flag()
                ? StrictJson.object().put("slot", slot).set("value", value)
                : value;
    }

    private static Address developmentAddress(Field name) {
        if (name.text().equals("faucet")) return DevelopmentAccounts.faucetAddress();
        Matcher number = DEVELOPMENT_ACCOUNT.matcher(name.text());
        if (!number.matches()) throw name.mustBe("dev0 to dev999, or faucet");
        return DevelopmentAccounts.address(Integer.parseInt(number.group(1)));
    }

    private void requireAccounts() {
        if (!backend.execution().runsAccounts()) {
            throw new CallException(
                    CallException.UNAVAILABLE,
                    "this network runs the application "
                            + backend.executor().application().name() + ", not accounts; use query");
        }
    }
}
