package org.mendcast.engine.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.mendcast.engine.sim.air.Weather;

/** The plan of one household in a {@link Simulation}. Times are seconds of the broadcast. */
final class House {
    final List<Weather> aerials;
    final List<Weather.Span> resets = new ArrayList<>();
    double lagSeconds = Double.NaN;
    double joinSeconds;
    double leaveSeconds = Double.POSITIVE_INFINITY;
    double uplinkBitsPerSecond = Double.NaN;
    double maxUploadBitsPerSecond = 10e6;
    boolean watches;
    boolean faded;
    boolean hub;
    boolean central;
    boolean apart;
    LongSupplier processorNanos = () -> 0;

    private House(List<Weather> aerials) {
        this.aerials = aerials;
        watches = !aerials.isEmpty();
    }

    /** A household with a viewer and one tuner for each weather given. */
    static House with(Weather... aerials) {
        return new House(List.of(aerials));
    }

    static House losing(double share) {
        return with(Weather.loss(share));
    }

    /** How far its first tuner runs behind the air; by default a seeded time up to 100 ms. */
    House lag(double seconds) {
        lagSeconds = seconds;
        return this;
    }

    House joinsAt(double seconds) {
        joinSeconds = seconds;
        return this;
    }

    /** It vanishes, and the others keep their links to it until those time out. */
    House killedAt(double seconds) {
        leaveSeconds = seconds;
        return this;
    }

    /** Its first tuner's connection closes, and a new one opens later. */
    House tunerResets(double fromSeconds, double toSeconds) {
        resets.add(new Weather.Span(fromSeconds, toSeconds));
        return this;
    }

    /** Its tuner is lent: it has no viewer and only serves others. */
    House lending() {
        watches = false;
        return this;
    }

    /** It also loses what the simulation's {@link Simulation#fade shared fade} takes. */
    House inFade() {
        faded = true;
        return this;
    }

    /** Every house links to it, and it acts as their hub. */
    House hub() {
        hub = true;
        return central();
    }

    /** Every house links to it, as to an ordinary member. */
    House central() {
        central = true;
        return this;
    }

    /** It has no neighbours: it links only to central houses. */
    House apart() {
        apart = true;
        return this;
    }

    /** Measures by this clock what its engine spends on messages and timers; see {@link Traffic#processorNanos}. */
    House timedBy(LongSupplier clock) {
        processorNanos = clock;
        return this;
    }

    /** A line that differs from the {@link Internet}'s. */
    House uplink(double bitsPerSecond) {
        uplinkBitsPerSecond = bitsPerSecond;
        return this;
    }

    /** Its upload cap, 10 Mbit/s by default. */
    House maxUpload(double bitsPerSecond) {
        maxUploadBitsPerSecond = bitsPerSecond;
        return this;
    }
}
