package org.mendcast.bridge.settings;

import java.util.Locale;
import org.mendcast.bridge.problem.Refusal;

/**
 * One line of the {@link SettingTable}.
 *
 * @param key its name in the file; the flag is {@code --key} and the variable {@code MENDCAST_KEY}
 * @param live a change takes effect without a restart
 * @param secret it is never shown, logged or exported by default
 */
public record Setting<T>(
        String key, SettingType<T> type, String defaultText, boolean live, boolean secret, String help) {

    public String flag() {
        return "--" + key;
    }

    public String variable() {
        return "MENDCAST_" + key.toUpperCase(Locale.ROOT).replace('-', '_');
    }

    /** @param origin where the text stands, as the household would look for it */
    public T parse(String text, String origin) {
        try {
            return type.parser().apply(text.strip());
        } catch (IllegalArgumentException wrong) {
            String shown = secret ? "this value" : "\"" + abridge(text) + "\"";
            throw new Refusal(origin + " cannot be " + shown + ". " + wrong.getMessage(), wrong);
        }
    }

    static String abridge(String text) {
        String line = text.replace("\n", ", ").replaceAll("\\p{Cntrl}", "?");
        return line.length() > 120 ? line.substring(0, 120) + "..." : line;
    }
}
