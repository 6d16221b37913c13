package org.mendcast.bridge.live;

import java.time.Duration;

/**
 * Who wants a stream, and for how long.
 *
 * @param duration zero for as long as the viewer stays
 */
public record ViewRequest(String address, String userAgent, Duration duration) {}
