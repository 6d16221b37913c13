package org.mendcast.hdhomerun;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerText;

/** A device's "no": the HTTP status and the {@code X-HDHomeRun-Error} header, such as {@code 807 No Video Data}. */
record Refusal(int status, String error) {
    static final int UNKNOWN_CHANNEL = 801;
    static final int UNKNOWN_TRANSCODE_PROFILE = 802;

    private static final Pattern CODE = Pattern.compile("\\d{3}");

    static Refusal of(HttpExchange exchange) {
        return new Refusal(exchange.status(), TunerText.oneLine(exchange.header("X-HDHomeRun-Error")));
    }

    /** The device's error code. Old firmware sends none, and then the status stands for the commonest. */
    int code() {
        Matcher code = CODE.matcher(error);
        if (code.lookingAt()) {
            return Integer.parseInt(code.group());
        }
        return switch (status) {
            case 404 -> UNKNOWN_CHANNEL;
            case 503 -> 803;
            default -> 0;
        };
    }

    /** Explains why {@code device} would not do {@code what}, such as "stream channel 5". */
    TunerException toException(String device, String what) {
        Meaning meaning = meaning();
        String said = error.isEmpty() ? "HTTP " + status : error;
        return new TunerException(
                meaning.kind, "%s would not %s (%s). %s".formatted(device, what, said, meaning.advice));
    }

    private record Meaning(Kind kind, String advice) {}

    private Meaning meaning() {
        return switch (code()) {
            case UNKNOWN_CHANNEL -> new Meaning(Kind.UNKNOWN_CHANNEL, "It does not know it: scan for channels again.");
            case UNKNOWN_TRANSCODE_PROFILE ->
                new Meaning(Kind.FAILED, "Set its default transcode profile to None on its own web page.");
            case 803 -> new Meaning(Kind.BUSY, "It is busy, perhaps with a channel scan: try again in two minutes.");
            case 804, 805 -> new Meaning(Kind.BUSY, "Its tuners are in use: stop another stream or recording.");
            case 806, 807 ->
                new Meaning(Kind.NO_SIGNAL, "It receives nothing there: check the aerial, or scan for channels again.");
            case 808 -> new Meaning(Kind.FAILED, "Its recorder has failed: check the drive attached to it.");
            case 809 -> new Meaning(Kind.BUSY, "It has too many connections: stop another player.");
            case 810 -> new Meaning(Kind.FAILED, "Its recorder is full: delete some of its recordings.");
            case 811 ->
                new Meaning(Kind.COPY_PROTECTED, "The channel is copy-protected: only the maker's apps can play it.");
            default -> new Meaning(Kind.FAILED, "Restart it, and update its firmware if this goes on.");
        };
    }
}
