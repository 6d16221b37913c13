package org.mendcast.bridge.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.undertow.server.HttpHandler;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.api.RouteTable.Access;
import org.mendcast.bridge.settings.Setting;
import org.mendcast.bridge.settings.SettingType;
import org.mendcast.bridge.settings.SettingView;
import org.mendcast.bridge.settings.Settings;

/** Reading, changing, exporting and importing the settings. */
final class SettingsEndpoints {
    private final Settings settings;
    private final Gate gate;

    record SettingJson(
            String key,
            String help,
            String type,
            boolean list,
            boolean secret,
            String value,
            boolean hasValue,
            String defaultValue,
            @Nullable String fixedBy,
            boolean live,
            boolean awaitsRestart) {}

    SettingsEndpoints(Settings settings, Gate gate) {
        this.settings = settings;
        this.gate = gate;
    }

    void addTo(RouteTable routes) {
        routes.add("GET", "/api/settings", request -> all());
        routes.add("PATCH", "/api/settings", this::change);
        routes.add("GET", "/api/settings/export", this::export);
        routes.upload("/api/settings/import", request -> {
            settings.importFrom(request.bytes());
            return all();
        });
    }

    /** The flag or variable that overrules the file, if any. */
    static @Nullable String fixedBy(SettingView view) {
        return switch (view.source()) {
            case FLAG -> view.setting().flag();
            case VARIABLE -> view.setting().variable();
            case DEFAULT, FILE -> null;
        };
    }

    private HttpHandler all() {
        return Reply.json(
                Map.of("settings", settings.views().stream().map(this::describe).toList()));
    }

    private HttpHandler change(Request request) {
        Map<String, String> texts = new LinkedHashMap<>();
        request.json().properties().forEach(field -> texts.put(field.getKey(), text(field.getKey(), field.getValue())));
        settings.change(texts);
        return all();
    }

    private HttpHandler export(Request request) {
        boolean withSecrets = request.isSet("secrets");
        if (withSecrets) {
            gate.check(Access.SESSION, gate.caller(request.exchange()));
        }
        request.exchange()
                .getResponseHeaders()
                .put(Headers.CONTENT_DISPOSITION, "attachment; filename=\"mendcast-settings.json\"");
        return Reply.bytes(
                StatusCodes.OK, Reply.JSON, settings.export(withSecrets).getBytes(UTF_8));
    }

    private static String text(String key, JsonNode value) {
        StringJoiner lines = new StringJoiner("\n");
        for (JsonNode item : value.isArray() ? value : List.of(value)) {
            if (item.isContainerNode() || item.isNull()) {
                throw ApiException.badRequest("\"" + key + "\" must be text, a number, true, false or a list of them.");
            }
            lines.add(item.asText());
        }
        return lines.toString();
    }

    private SettingJson describe(SettingView view) {
        Setting<?> setting = view.setting();
        String value = view.text();
        if (setting.type().equals(SettingType.SWITCH) && !setting.secret()) {
            // A switch may have been written as yes, true or 1.
            value = SettingType.SWITCH.parser().apply(value.strip()) ? "on" : "off";
        }
        return new SettingJson(
                setting.key(),
                setting.help(),
                setting.type().label(),
                setting.type().list(),
                setting.secret(),
                value,
                !(setting.secret() ? settings.get(setting).toString() : value).isEmpty(),
                setting.defaultText(),
                fixedBy(view),
                setting.live(),
                view.awaitsRestart());
    }
}
