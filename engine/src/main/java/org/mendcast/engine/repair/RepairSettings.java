package org.mendcast.engine.repair;

import java.time.Duration;

/**
 * What the household allows repair to do.
 *
 * @param maxDelay the longest that a packet is held
 * @param outageLimit how long a member is served after it last showed reception of its own
 */
public record RepairSettings(Duration maxDelay, Duration outageLimit) {
    public static final RepairSettings DEFAULT = new RepairSettings(Duration.ofSeconds(2), Duration.ofSeconds(60));
}
