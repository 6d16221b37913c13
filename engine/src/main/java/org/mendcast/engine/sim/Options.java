package org.mendcast.engine.sim;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.mendcast.engine.sim.air.Broadcast;

/** What the user asked of a scenario. Each scenario supplies its own defaults as it reads. */
public final class Options {
    /** Times are in seconds, rates in bits a second, and shares from 0 to 1. */
    public enum Parameter {
        HOUSEHOLDS,
        LOSS,
        MAX_DELAY,
        DURATION,
        BITRATE,
        LATENCY,
        INTERNET_LOSS,
        SHARED,
        STAY
    }

    private final long seed;
    private final LongSupplier processorNanos;
    private final Map<Parameter, double[]> given = new EnumMap<>(Parameter.class);
    private final Set<Parameter> read = EnumSet.noneOf(Parameter.class);

    /** {@code processorNanos} reads the processor time that the calling thread has used. */
    public Options(long seed, LongSupplier processorNanos) {
        this.seed = seed;
        this.processorNanos = processorNanos;
    }

    public Options set(Parameter key, double... values) {
        given.put(key, values.clone());
        return this;
    }

    long seed() {
        return seed;
    }

    long processorNanos() {
        return processorNanos.getAsLong();
    }

    /** The values given, for a scenario that runs each of them. */
    double[] all(Parameter key, double... defaults) {
        read.add(key);
        return given.getOrDefault(key, defaults).clone();
    }

    /** @throws Unsuitable if several values were given */
    double one(Parameter key, double byDefault) {
        double[] values = all(key, byDefault);
        if (values.length != 1) {
            throw new Unsuitable(key, "one value");
        }
        return values[0];
    }

    int[] households(int... defaults) {
        return Arrays.stream(all(
                        Parameter.HOUSEHOLDS,
                        Arrays.stream(defaults).asDoubleStream().toArray()))
                .mapToInt(count -> (int) count)
                .toArray();
    }

    /** What was given and has not been read, and so had no effect. */
    public List<Parameter> unread() {
        return given.keySet().stream().filter(key -> !read.contains(key)).toList();
    }

    /** A simulation with no houses yet, under the options that every repair scenario shares. */
    Simulation simulation(Broadcast byDefault, Internet usual, double defaultSeconds) {
        int bitsPerSecond = (int) one(Parameter.BITRATE, byDefault.bitsPerSecond());
        return Simulation.seeded(seed)
                .broadcast(new Broadcast(byDefault.kind(), bitsPerSecond, byDefault.quirks()))
                .internet(usual.withLatency(one(Parameter.LATENCY, usual.latencySeconds()), usual.jitterSeconds())
                        .withLoss(one(Parameter.INTERNET_LOSS, usual.loss())))
                .seconds(one(Parameter.DURATION, defaultSeconds));
    }

    /** The scenario cannot use what was given. The message says what it takes, such as "one value". */
    public static final class Unsuitable extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final Parameter key;

        Unsuitable(Parameter key, String whatItTakes) {
            super(whatItTakes);
            this.key = key;
        }

        public Parameter key() {
            return key;
        }
    }
}
