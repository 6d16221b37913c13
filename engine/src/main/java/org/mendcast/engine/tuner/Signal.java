package org.mendcast.engine.tuner;

/** A tuner's own view of its signal. A figure that it does not give is {@link #UNKNOWN}. */
public record Signal(boolean locked, int strengthPercent, int qualityPercent) {
    public static final int UNKNOWN = -1;
}
