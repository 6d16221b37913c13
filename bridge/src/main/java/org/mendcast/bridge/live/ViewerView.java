package org.mendcast.bridge.live;

import java.time.Duration;

/** A viewer at one moment. */
public record ViewerView(long id, String address, String userAgent, Duration age, long bytes) {}
