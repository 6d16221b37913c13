package org.mendcast.bridge.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.StoredFile;

/** The JSON form of settings, which the file and an export share. */
final class SettingsDocument {
    private SettingsDocument() {}

    /**
     * Checks a document and gives each known setting's text.
     *
     * @param placeOfKey says where a key stands, for a message
     */
    static Map<Setting<?>, String> read(ObjectNode document, UnaryOperator<String> placeOfKey) {
        Map<Setting<?>, String> texts = new HashMap<>();
        for (Map.Entry<String, JsonNode> field : document.properties()) {
            Setting<?> setting = SettingTable.find(field.getKey()).orElse(null);
            if (setting != null && !field.getValue().isNull()) {
                String origin = placeOfKey.apply(field.getKey()) + setting.key();
                String text = textOf(field.getValue(), origin);
                setting.parse(text, origin);
                texts.put(setting, text);
            }
        }
        return texts;
    }

    static List<String> unknownKeys(ObjectNode document) {
        return document.properties().stream()
                .map(Map.Entry::getKey)
                .filter(key -> !key.equals(StoredFile.FORMAT_KEY)
                        && SettingTable.find(key).isEmpty())
                .map(Setting::abridge)
                .toList();
    }

    static void put(ObjectNode document, Setting<?> setting, String text) {
        document.properties()
                .removeIf(field -> !field.getKey().equals(setting.key())
                        && SettingTable.find(field.getKey()).equals(Optional.of(setting)));
        if (setting.equals(SettingTable.GUIDE_XMLTV)) {
            // One source stays the plain text that scripts know, and a comma in a path parts nothing.
            List<String> sources = GuideChecks.xmltvSources(text).lines().toList();
            if (sources.size() > 1) {
                sources.forEach(document.putArray(setting.key())::add);
            } else {
                document.put(setting.key(), text.strip());
            }
        } else if (setting.type().list()) {
            SettingType.items(text).forEach(document.putArray(setting.key())::add);
        } else {
            document.put(setting.key(), text.strip());
        }
    }

    private static String textOf(JsonNode value, String origin) {
        List<String> lines = new ArrayList<>();
        for (JsonNode item : value.isArray() ? value : List.of(value)) {
            if (!item.isValueNode()) {
                throw new Refusal(origin + " must be text, a number or a list of them.");
            }
            lines.add(item.asText());
        }
        return String.join("\n", lines);
    }
}
