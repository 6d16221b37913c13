package org.mendcast.bridge.measure;

import java.io.IOException;
import java.util.Locale;

/** Prints figures beside their targets, and ends the process with 1 if any is missed. */
final class Scorecard {
    private boolean missed;

    void note(String what, double value, String unit) {
        System.out.printf(Locale.ROOT, "%-58s %10.2f %s%n", what, value, unit);
    }

    void atMost(String what, double value, double limit, String unit) {
        boolean holds = value <= limit;
        missed |= !holds;
        note(what, value, String.format(Locale.ROOT, "%-6s %s (at most %.2f)", unit, holds ? "ok" : "MISSED", limit));
    }

    void exit() throws IOException {
        System.out.printf(
                "Java %s, %d processors, load average %s%n",
                Runtime.version().feature(), Runtime.getRuntime().availableProcessors(), Usage.loadAverage());
        System.exit(missed ? 1 : 0);
    }
}
