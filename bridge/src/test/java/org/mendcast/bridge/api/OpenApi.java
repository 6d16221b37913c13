package org.mendcast.bridge.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.mendcast.bridge.api.ApiClient.Response;

/** Holds real replies against the description that the bridge serves. A field that it does not describe fails. */
record OpenApi(JsonNode document) {
    static OpenApi of(TestBridge house) {
        return new OpenApi(house.anonymous().get("/api/openapi.json").json());
    }

    /** Sends a request that must succeed, and gives its checked reply. */
    JsonNode call(ApiClient client, String method, String target, String body) {
        Response response = client.send(method, target, body);
        JsonNode described = operation(method, target.replaceFirst("\\?.*", ""))
                .path("responses")
                .path(String.valueOf(response.status()));
        assertThat(described.isObject())
                .as("%s %s gave %d %s", method, target, response.status(), response.body())
                .isTrue();
        JsonNode schema = described.at("/content/application~1json/schema");
        if (schema.isMissingNode()) {
            assertThat(response.body()).isEmpty();
        } else {
            check(schema, response.json(), target);
        }
        return response.json();
    }

    private JsonNode operation(String method, String path) {
        return document.get("paths").properties().stream()
                .filter(entry -> path.matches(entry.getKey().replace("{id}", "[^/]+")))
                .map(entry -> entry.getValue().path(method.toLowerCase(Locale.ROOT)))
                .filter(JsonNode::isObject)
                .findFirst()
                .orElseThrow();
    }

    private void check(JsonNode schema, JsonNode value, String place) {
        if (schema.has("$ref")) {
            check(document.at(schema.get("$ref").asText().substring(1)), value, place);
            return;
        }
        if (schema.has("oneOf")) {
            check(schema.get("oneOf").get(value.isNull() ? 1 : 0), value, place);
            return;
        }
        String type = value.isIntegralNumber()
                ? "integer"
                : value.getNodeType().name().toLowerCase(Locale.ROOT);
        assertThat(texts(schema.get("type"))).as(place).contains(type);
        if (schema.has("enum")) {
            assertThat(texts(schema.get("enum"))).as(place).contains(value.asText());
        }
        if (value.isArray()) {
            value.forEach(element -> check(schema.get("items"), element, place + "[]"));
        } else if (value.isObject() && schema.has("properties")) {
            assertThat(value.properties())
                    .as(place)
                    .map(Map.Entry::getKey)
                    .containsExactlyInAnyOrderElementsOf(texts(schema.get("required")));
            value.properties()
                    .forEach(field -> check(
                            schema.get("properties").get(field.getKey()),
                            field.getValue(),
                            place + "." + field.getKey()));
        }
    }

    private static List<String> texts(JsonNode oneOrMany) {
        List<String> texts = new ArrayList<>();
        (oneOrMany.isArray() ? oneOrMany : List.of(oneOrMany)).forEach(text -> texts.add(text.asText()));
        return texts;
    }
}
