package org.mendcast.bridge.settings;

/**
 * A setting as the page shows it.
 *
 * @param text its value as written, a list's items on lines of their own; empty for a secret
 * @param awaitsRestart it was changed, and the running bridge still uses the earlier value
 */
public record SettingView(Setting<?> setting, String text, Source source, boolean awaitsRestart) {
    /** Where a value comes from, the weakest first. */
    public enum Source {
        DEFAULT,
        FILE,
        VARIABLE,
        FLAG
    }
}
