package org.mendcast.bridge.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;

/** JSON as the bridge stores it, read within limits. */
public final class Json {
    private static final int MAX_NESTING = 32;

    public static final ObjectMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_NESTING)
                            .build())
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(SerializationFeature.INDENT_OUTPUT)
            .build();

    private Json() {}

    /** Where and how a text fails, without quoting it: the text may hold a secret. */
    public static String describe(JsonProcessingException failure) {
        JsonLocation location = failure.getLocation();
        String what = failure instanceof JsonMappingException
                ? "a value is missing or of the wrong kind"
                : "not valid JSON: look for a stray comma, quote or comment";
        if (String.valueOf(failure.getOriginalMessage()).startsWith("Duplicate field")) {
            what = "a key is given twice";
        }
        return location == null || location.getLineNr() < 1
                ? "(" + what + ")"
                : "at line " + location.getLineNr() + ", column " + location.getColumnNr() + " (" + what + ")";
    }
}
