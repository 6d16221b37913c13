package org.mendcast.bridge.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The fields of a request's JSON body. A misspelt or mistyped one is refused by name, never ignored. */
final class Fields {
    private final ObjectNode object;

    Fields(ObjectNode object, List<String> known) {
        this.object = object;
        object.fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw ApiException.badRequest(
                        "There is no field \"" + name + "\". The fields are: " + String.join(", ", known) + ".");
            }
        });
    }

    /** Text that must be given and not blank, exactly as it was sent. */
    String text(String name) {
        return optionalText(name).filter(text -> !text.isBlank()).orElseThrow(() -> missing(name));
    }

    Optional<String> optionalText(String name) {
        return typed(name, JsonNode::isTextual, "text in quotes").map(JsonNode::textValue);
    }

    List<String> texts(String name) {
        return typed(
                        name,
                        value -> value.isArray() && value.valueStream().allMatch(JsonNode::isTextual),
                        "a list of texts")
                .map(list -> list.valueStream().map(JsonNode::textValue).toList())
                .orElseThrow(() -> missing(name));
    }

    Optional<Boolean> optionalFlag(String name) {
        return typed(name, JsonNode::isBoolean, "true or false").map(JsonNode::booleanValue);
    }

    int number(String name, int least, int most) {
        return optionalNumber(name, least, most).orElseThrow(() -> missing(name));
    }

    Optional<Integer> optionalNumber(String name, int least, int most) {
        Predicate<JsonNode> fits = value -> value.isInt() && value.intValue() >= least && value.intValue() <= most;
        return typed(name, fits, "a whole number from " + least + " to " + most).map(JsonNode::intValue);
    }

    private Optional<JsonNode> typed(String name, Predicate<JsonNode> fits, String expected) {
        JsonNode value = object.get(name);
        if (value == null || value.isNull()) {
            return Optional.empty();
        }
        if (!fits.test(value)) {
            throw ApiException.badRequest("The field \"" + name + "\" must be " + expected + ".");
        }
        return Optional.of(value);
    }

    private static ApiException missing(String name) {
        return ApiException.badRequest("The field \"" + name + "\" is missing or empty. Fill it in.");
    }
}
