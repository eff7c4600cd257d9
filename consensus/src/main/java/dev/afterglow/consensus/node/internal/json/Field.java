package dev.afterglow.consensus.node.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;

/** A JSON value from outside, with the name under which a complaint about it goes. */
public record Field(String name, JsonNode value) {
    /** The value is missing, or not what it must be. */
    public static final class WrongException extends RuntimeException {
        private static final long serialVersionUID = 1;

        WrongException(String message) {
            super(message, null, false, false);
        }
    }

    public boolean isPresent() {
        return !value.isMissingNode();
    }

    public Field get(String key) {
        return new Field(name.isEmpty() ? key : name + "." + key, value.path(key));
    }

    /** Requires an object, or nothing, without other keys than these. */
    public Field only(String... keys) {
        if (isPresent() && !value.isObject()) {
            throw mustBe("an object");
        }
        value.fieldNames().forEachRemaining(key -> {
            if (!List.of(keys).contains(key)) {
                throw get(key).wrong("is unknown; the fields are " + String.join(", ", keys));
            }
        });
        return this;
    }

    public List<Field> items() {
        if (!value.isArray()) {
            throw mustBe("a list");
        }
        return IntStream.range(0, value.size())
                .mapToObj(i -> new Field(name + "[" + i + "]", value.get(i)))
                .toList();
    }

    public long whole(long least, long most) {
        if (!value.isIntegralNumber()
                || !value.canConvertToLong()
                || value.longValue() < least
                || value.longValue() > most) {
            throw mustBe("a whole number from " + least + " to " + most);
        }
        return value.longValue();
    }

    /** Reads a whole number that may also be written as a string, as JavaScript must for large ones. */
    public long amount(long least, long most) {
        boolean digits = value.isTextual() && value.textValue().matches("[0-9]{1,19}");
        return (digits ? new Field(name, BigIntegerNode.valueOf(new BigInteger(value.textValue()))) : this)
                .whole(least, most);
    }

    public long slot() {
        return whole(0, ByteReader.MAX_SLOT);
    }

    /** Reads a flag that is false if left out. */
    public boolean flag() {
        if (isPresent() && !value.isBoolean()) {
            throw mustBe("true or false");
        }
        return value.booleanValue();
    }

    public String text() {
        if (!value.isTextual()) {
            throw mustBe("a string");
        }
        return value.textValue();
    }

    public Hash hash() {
        try {
            return Hash.fromHex(text().strip());
        } catch (IllegalArgumentException e) {
            throw mustBe("64 hex digits");
        }
    }

    public byte[] bytes() {
        try {
            return Base64.getDecoder().decode(text().strip());
        } catch (IllegalArgumentException e) {
            throw mustBe("base64");
        }
    }

    public Address address() {
        try {
            return Address.parse(text());
        } catch (IllegalArgumentException e) {
            throw wrong("is wrong: " + e.getMessage());
        }
    }

    public WrongException mustBe(String what) {
        return wrong(isPresent() ? "must be " + what : "is missing");
    }

    public WrongException wrong(String complaint) {
        return new WrongException("'" + name + "' " + complaint);
    }
}
