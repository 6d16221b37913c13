package org.mendcast.hdhomerun;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerText;

/** Puts a network failure into the household's words. */
final class Trouble {
    private Trouble() {}

    static String reason(IOException failure) {
        if (failure instanceof UnknownHostException) {
            return "that name is not known";
        }
        if (failure instanceof SocketTimeoutException) {
            return "no answer in time";
        }
        return failure.getMessage() == null ? "the connection ended" : TunerText.oneLine(failure.getMessage());
    }

    static TunerException unreachable(Endpoint endpoint, String reason) {
        return new TunerException(
                TunerException.Kind.UNREACHABLE,
                "The HDHomeRun at %s does not answer (%s). Check its power, cable and address."
                        .formatted(endpoint, reason));
    }
}
