package dev.afterglow.consensus.client;

import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.app.Applications;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;

/** Reads a node's results. Unknown fields are passed over, since a newer node may add some. Throws {@link Field.WrongException}. */
final class Results {
    private Results() {}

    static <T> Function<Field, Optional<T>> optional(Function<Field, T> format) {
        return field -> ifGiven(field, format);
    }

    static long amount(Field field) {
        return field.whole(0, Long.MAX_VALUE);
    }

    static NodeStatus nodeStatus(Field status) {
        String application = status.get("application").text();
        return new NodeStatus(
                status.get("network").hash().toString(),
                application,
                status.get("slot").slot(),
                status.get("appliedSlot").slot(),
                // A node of the first release gives neither of these two.
                slotIfGiven(status.get("firstSlot")).orElse(0),
                ifGiven(status.get("accounts"), Field::flag).orElse(application.equals(Applications.DEFAULT)),
                status.get("faucet").flag(),
                status.get("healthy").flag());
    }

    static Epoch epoch(Field epoch) {
        return new Epoch(
                epoch.get("epoch").slot(),
                slotIfGiven(epoch.get("endSlot")),
                list(epoch.get("validators"), Results::validator),
                list(epoch.get("next"), Results::validator));
    }

    static FinalBlock block(Field block) {
        return new FinalBlock(
                block.get("slot").slot(),
                block.get("hash").hash().toString(),
                block.get("parentSlot").slot(),
                ifGiven(block.get("time"), time -> Instant.ofEpochMilli(amount(time))),
                list(block.get("transactions"), id -> id.hash().toString()));
    }

    static TransactionStatus transaction(Field status) {
        Field label = status.get("status");
        TransactionStatus.Stage stage = Arrays.stream(TransactionStatus.Stage.values())
                .filter(known -> StrictJson.label(known).equals(label.text()))
                .findFirst()
                .orElseThrow(() -> label.mustBe("pending, finalized, failed or dropped"));
        boolean inBlock = stage == TransactionStatus.Stage.FINALIZED || stage == TransactionStatus.Stage.FAILED;
        return new TransactionStatus(
                status.get("id").hash().toString(),
                stage,
                inBlock ? OptionalLong.of(status.get("slot").slot()) : OptionalLong.empty(),
                ifGiven(status.get("error"), Field::text).orElse(""),
                ifGiven(status.get("result"), Field::bytes).orElseGet(() -> new byte[0]),
                list(status.get("events"), Results::bareEvent));
    }

    static Answer answer(Field answer) {
        return new Answer(answer.get("slot").slot(), answer.get("value").bytes());
    }

    static EventPage page(Field page) {
        return new EventPage(
                page.get("events").items().stream().map(Results::event).toList(),
                ifGiven(page.get("next"), Field::text),
                page.get("slot").slot());
    }

    static FinalEvent event(Field event) {
        return new FinalEvent(
                bareEvent(event),
                event.get("slot").slot(),
                ifGiven(event.get("transaction"), id -> id.hash().toString()),
                event.get("cursor").text());
    }

    private static Event bareEvent(Field event) {
        Field given = event.get("attributes");
        Map<String, String> attributes = new HashMap<>();
        given.value()
                .fieldNames()
                .forEachRemaining(name -> attributes.put(name, given.get(name).text()));
        try {
            return new Event(event.get("type").text(), attributes);
        } catch (RefusedException e) {
            throw event.wrong("is wrong: " + e.getMessage());
        }
    }

    private static Validator validator(Field member) {
        try {
            return new Validator(
                    PublicIdentity.of(member.get("identity").bytes()),
                    Long.parseLong(member.get("stake").text()),
                    ifGiven(member.get("address"), Field::text).orElse(""));
        } catch (IllegalArgumentException e) {
            throw member.wrong("is wrong: " + e.getMessage());
        }
    }

    private static OptionalLong slotIfGiven(Field field) {
        return ifGiven(field, slot -> OptionalLong.of(slot.slot())).orElse(OptionalLong.empty());
    }

    private static <T> List<T> list(Field field, Function<Field, T> format) {
        return ifGiven(field, Field::items).orElse(List.of()).stream()
                .map(format)
                .toList();
    }

    private static <T> Optional<T> ifGiven(Field field, Function<Field, T> format) {
        return field.isPresent() && !field.value().isNull() ? Optional.of(format.apply(field)) : Optional.empty();
    }
}
