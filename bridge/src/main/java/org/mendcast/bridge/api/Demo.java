package org.mendcast.bridge.api;

/** The made-up world of {@code mendcast demo}. A page that has one needs no password on loopback. */
public interface Demo {
    /** How bad the weather is, from 0 (clear) to 100. */
    int weatherPercent();

    /** Any thread may call it. */
    void setWeatherPercent(int percent);
}
