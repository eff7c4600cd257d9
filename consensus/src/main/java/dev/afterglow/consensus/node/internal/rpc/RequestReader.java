package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Reads a message token by token, and builds only what has the shape of a request: a few parameters, each a plain value
 * or a few options with plain values, of which "attributes" may have a few more. Anything else is checked to be JSON and passed over. An empty list stands in for
 * it, which no method takes, so the method's own complaint names the parameter.
 */
final class RequestReader {
    static final int MAX_BATCH = 256;

    /** More than any method takes, so that a method sees that there are too many. */
    private static final int MOST_PARAMETERS = 4;

    /** More than any parameter takes, for the same reason. */
    private static final int MOST_FIELDS = 10;

    private static final JsonNode PASSED_OVER = StrictJson.array();
    private static final Set<String> MEMBERS = Set.of("jsonrpc", "id", "method", "params");

    /** The calls of one message. */
    record Message(List<Request> requests, boolean batch) {}

    /** Reads the value at which the parser stands. */
    private interface Member {
        JsonNode read(String name) throws IOException;
    }

    private final JsonParser parser;

    private final Predicate<String> hasNoRoom;

    private RequestReader(JsonParser parser, Predicate<String> hasNoRoom) {
        this.hasNoRoom = hasNoRoom;
        this.parser = parser;
    }

    /** Throws a {@link CallException} if the message as a whole is wrong. The predicate is asked about methods. */
    static Message read(byte[] text, Predicate<String> hasNoRoom) {
        try (JsonParser parser = StrictJson.tokens(text)) {
            return new RequestReader(parser, hasNoRoom).message();
        } catch (StreamConstraintsException | NumberFormatException e) {
            throw notJson("it is nested deeper than " + StrictJson.MAX_NESTING
                    + " levels, or has an overlong name or number");
        } catch (IOException e) {
            throw notJson(
                    e instanceof JsonProcessingException json && json.getLocation() != null
                            ? mistakeAt(json.getLocation())
                            : "it is not text");
        }
    }

    private Message message() throws IOException {
        if (parser.nextToken() == null) throw notJson("the message is empty");
        boolean batch = parser.isExpectedStartArrayToken();
        List<Request> requests = new ArrayList<>();
        int calls = 0;
        if (batch) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                if (++calls <= MAX_BATCH) {
                    requests.add(request());
                } else {
                    parser.skipChildren();
                }
            }
        } else {
            requests.add(request());
        }
        if (parser.nextToken() != null) throw mistake();
        if (batch && (calls == 0 || calls > MAX_BATCH)) {
            throw new CallException(
                    CallException.INVALID_REQUEST, "a batch has 1 to " + MAX_BATCH + " calls, not " + calls);
        }
        return new Message(requests, batch);
    }

    private Request request() throws IOException {
        ObjectNode members = StrictJson.object();
        boolean unread = false;
        if (parser.isExpectedStartObjectToken()) {
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                if (name.equals("params")
                        && parser.currentToken().isStructStart()
                        && hasNoRoom.test(members.path("method").asText())) {
                    unread = true;
                    parser.skipChildren();
                    putOnce(members, name, PASSED_OVER);
                } else if (MEMBERS.contains(name)) {
                    putOnce(members, name, name.equals("params") ? params() : plainValue());
                } else {
                    parser.skipChildren();
                }
            }
        } else {
            parser.skipChildren();
        }
        JsonNode id = members.path("id");
        JsonNode params = members.path("params");
        boolean usableId = id.isTextual() || id.isNumber() || id.isNull();
        boolean wellFormed = "2.0".equals(members.path("jsonrpc").textValue())
                && members.path("method").isTextual()
                && (usableId || id.isMissingNode())
                && (params.isContainerNode() || params.isMissingNode() || params.isNull());
        return wellFormed
                ? new Request(id, members.path("method").textValue(), params, unread)
                : new Request(usableId ? id : NullNode.instance, null, PASSED_OVER, false);
    }

    private JsonNode params() throws IOException {
        if (parser.isExpectedStartObjectToken()) return object(MOST_PARAMETERS, name -> parameter());
        if (!parser.isExpectedStartArrayToken()) return plainValue();
        ArrayNode list = StrictJson.array();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (list.size() < MOST_PARAMETERS) {
                list.add(parameter());
            } else {
                parser.skipChildren();
            }
        }
        return list;
    }

    private JsonNode parameter() throws IOException {
        if (!parser.isExpectedStartObjectToken()) return plainValue();
        ObjectNode options = object(
                MOST_FIELDS,
                name -> name.equals("attributes") && parser.isExpectedStartObjectToken()
                        ? object(MOST_FIELDS, attribute -> plainValue())
                        : plainValue());
        // A null counts as left out, unless that would hide that further fields were passed over.
        if (options.size() < MOST_FIELDS)
            options.properties().removeIf(option -> option.getValue().isNull());
        return options;
    }

    private ObjectNode object(int mostKept, Member member) throws IOException {
        ObjectNode object = StrictJson.object();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            if (object.size() < mostKept) {
                putOnce(object, name, member.read(name));
            } else {
                parser.skipChildren();
            }
        }
        return object;
    }

    private JsonNode plainValue() throws IOException {
        return switch (parser.currentToken()) {
            case VALUE_STRING -> TextNode.valueOf(parser.getText());
            case VALUE_NUMBER_INT ->
                parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? BigIntegerNode.valueOf(parser.getBigIntegerValue())
                        : LongNode.valueOf(parser.getLongValue());
            case VALUE_NUMBER_FLOAT -> DecimalNode.valueOf(parser.getDecimalValue());
            case VALUE_TRUE, VALUE_FALSE -> BooleanNode.valueOf(parser.getBooleanValue());
            case VALUE_NULL -> NullNode.instance;
            default -> {
                parser.skipChildren();
                yield PASSED_OVER;
            }
        };
    }

    private void putOnce(ObjectNode object, String name, JsonNode value) {
        if (object.replace(name, value) != null) throw mistake();
    }

    private CallException mistake() {
        return notJson(mistakeAt(parser.currentTokenLocation()));
    }

    private static String mistakeAt(JsonLocation place) {
        return "a mistake or a repeated key at line " + place.getLineNr() + ", column " + place.getColumnNr();
    }

    private static CallException notJson(String why) {
        return new CallException(CallException.PARSE_ERROR, "not JSON: " + why);
    }
}
