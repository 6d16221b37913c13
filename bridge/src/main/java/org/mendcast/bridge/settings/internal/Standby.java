package org.mendcast.bridge.settings.internal;

import java.util.Locale;

/** When an idle tuner is tuned to a channel that is received already, to be ready for its damage. */
public enum Standby {
    ALWAYS,
    AFTER_DAMAGE,
    NEVER;

    public static Standby parse(String text) {
        return switch (text.toLowerCase(Locale.ROOT).replaceAll("[ _]", "-")) {
            case "always", "on" -> ALWAYS;
            case "after-damage" -> AFTER_DAMAGE;
            case "never", "off" -> NEVER;
            default -> throw new IllegalArgumentException("Use always, after-damage or never.");
        };
    }
}
