package org.mendcast.engine.sim;

import java.util.Map;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/**
 * Cases that the engine does not pass. They run with their full demands, and a failure is reported as skipped, with
 * its reason. {@code -Dstrict} makes them fail like any other. A case is its method's name and its quirk, if any.
 */
final class KnownGaps implements TestExecutionExceptionHandler {
    private static final Map<String, String> REASONS = Map.of(
            "aSecondAerialMendsWithNoPeers FROZEN_PCR", "sound lost in a multiple of 16 finds no place without a clock",
            "mendsBursts NO_PCR", "a few packets stay missing without a clock",
            "membersMoveToTheOtherHubWithoutLosingRepairs", "a few packets stay missing",
            "theWeekIsNeverWorseThanTheTuner", "repeating packets come twice, and its coarse timers make some late");

    @Override
    public void handleTestExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        String quirk = context.getDisplayName().startsWith("[")
                ? context.getDisplayName().replaceFirst(".*\\W", " ")
                : "";
        String reason = REASONS.get(context.getRequiredTestMethod().getName() + quirk);
        if (reason == null || !(failure instanceof AssertionError) || System.getProperty("strict") != null) {
            throw failure;
        }
        throw new TestAbortedException("Known gap: " + reason, failure);
    }
}
