package dev.afterglow.consensus.node.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.util.Base64;
import java.util.Locale;
import java.util.function.IntFunction;

/** Reads and writes trees, strictly. */
public final class StrictJson {
    public static final int MAX_NESTING = 16;

    private static final ObjectMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_NESTING)
                            .build())
                    // Clients choose the names, so they are not worth remembering.
                    .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS, DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private static final JsonFactory STREAMING = MAPPER.getFactory()
            .rebuild()
            // It would keep every key of an object, even of one that is passed over.
            .disable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private StrictJson() {}

    /** Returns an enum constant's name as metrics and JSON spell it. */
    public static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    public static ArrayNode array() {
        return JsonNodeFactory.instance.arrayNode();
    }

    public static JsonNode read(byte[] text) throws IOException {
        return read(MAPPER.createParser(text));
    }

    public static JsonNode read(Reader text) throws IOException {
        return read(MAPPER.createParser(text));
    }

    /** Returns a parser that builds nothing, and leaves it to the caller to notice repeated keys. */
    public static JsonParser tokens(byte[] text) throws IOException {
        // A factory remembers thousands of the keys that its parsers met, however long they are. So it is not shared.
        return STREAMING.copy().createParser(text);
    }

    private static JsonNode read(JsonParser parser) throws IOException {
        try (parser) {
            JsonNode tree = MAPPER.readTree(parser);
            return tree == null ? MissingNode.getInstance() : tree;
        } catch (NumberFormatException e) {
            // Jackson lets this one escape unchecked, for an exponent that BigDecimal cannot hold.
            throw new StreamConstraintsException("a number's exponent is out of range", parser.currentTokenLocation());
        }
    }

    public static byte[] write(JsonNode tree) {
        try {
            return MAPPER.writeValueAsBytes(tree);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("cannot write a tree", e);
        }
    }

    public static void write(JsonNode tree, OutputStream out) throws IOException {
        MAPPER.writeValue(out, tree);
    }

    /** Returns a list that can only be written. It makes each item as it is written, so they never all exist. */
    public static JsonNode streamedList(int size, IntFunction<JsonNode> item) {
        return new POJONode(new JsonSerializable.Base() {
            @Override
            public void serialize(JsonGenerator out, SerializerProvider provider) throws IOException {
                out.writeStartArray();
                for (int index = 0; index < size; index++) {
                    item.apply(index).serialize(out, provider);
                }
                out.writeEndArray();
            }

            @Override
            public void serializeWithType(JsonGenerator out, SerializerProvider provider, TypeSerializer type)
                    throws IOException {
                serialize(out, provider);
            }
        });
    }

    public static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
