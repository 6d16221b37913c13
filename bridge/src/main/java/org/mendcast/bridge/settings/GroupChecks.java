package org.mendcast.bridge.settings;

import java.util.Locale;
import java.util.function.Consumer;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

/** Checks of the settings that concern the group. */
final class GroupChecks {
    private GroupChecks() {}

    static String invitation(String text) {
        return checked(text, InvitationCode::parse);
    }

    static String publicAddress(String text) {
        return checked(text, address -> HostPort.parse(address, 1));
    }

    static long upload(String text) {
        long bitsPerSecond = SettingType.RATE.parser().apply(text);
        if (bitsPerSecond < Transport.MIN_UPLOAD_BITS_PER_SECOND) {
            throw new IllegalArgumentException("Use at least 64kbit/s, which asking for repairs needs too.");
        }
        return bitsPerSecond;
    }

    static GroupSettings.Hub hub(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "off", "false", "no", "0" -> GroupSettings.Hub.OFF;
            case "on", "true", "yes", "1" -> GroupSettings.Hub.TABLES;
            case "forwarding" -> GroupSettings.Hub.FORWARDING;
            default -> throw new IllegalArgumentException("Use off, on or forwarding.");
        };
    }

    private static String checked(String text, Consumer<String> parser) {
        try {
            if (!text.isEmpty()) {
                parser.accept(text);
            }
            return text;
        } catch (MalformedException wrong) {
            throw new IllegalArgumentException(wrong.getMessage(), wrong);
        }
    }
}
