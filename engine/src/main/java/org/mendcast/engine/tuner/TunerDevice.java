package org.mendcast.engine.tuner;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** A box, card or file that delivers broadcasts. Its calls may block for seconds and come from any thread. */
public interface TunerDevice {
    /** Asks the device what it is. */
    DeviceInfo describe() throws TunerException;

    /** What it is, for a device whose {@link #channels} are known even while {@link #describe} fails. */
    default Optional<DeviceInfo> describeWhileAway() {
        return Optional.empty();
    }

    /** The channels that it can tune now, in its own order and under its own numbers. */
    List<TunerChannel> channels() throws TunerException;

    /**
     * Takes a free tuner and returns once it has a signal. The stream carries every channel with the same {@link
     * TunerChannel#multiplex()}.
     */
    TunerStream open(TunerChannel channel) throws TunerException;

    /** Searches the air for channels, which may cut the device's streams. Returns when the search is over. */
    void scan(ScanProgress progress) throws TunerException;

    /** Whether other programs can take its tuners too, so that one should be left for them. Does not block. */
    default boolean isShared() {
        return false;
    }

    /** How many of its tuners anybody is using now, if it tells. */
    default OptionalInt busyTuners() {
        return OptionalInt.empty();
    }

    /**
     * If it is a Mendcast itself: its device ID and those of all bridges that it takes streams from, as it last said.
     * Does not block.
     */
    default Set<String> bridgeIds() {
        return Set.of();
    }
}
