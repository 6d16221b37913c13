package org.mendcast.engine.recording;

/** A landmark in the {@link Atlas}. */
final class Place {
    final long key;

    /** On the first recording's clock, or {@link Landmarks#UNDATED}. */
    final long ticks;

    double position;
    int rank;

    Place(long key, double position, long ticks) {
        this.key = key;
        this.position = position;
        this.ticks = ticks;
    }
}
