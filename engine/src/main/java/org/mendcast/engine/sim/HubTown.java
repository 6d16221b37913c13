package org.mendcast.engine.sim;

import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/** The ways in which the hub scenarios help a town. The central house is always the first. */
enum HubTown {
    /** A member with perfect reception that everyone asks directly, so that nothing is merged. */
    SERVER("plain server"),
    HUB_WITH_TUNER("hub with a tuner"),
    /** The second house has perfect reception, and only the hub is linked to it. */
    HUB_WITHOUT_TUNER("hub with no tuner");

    private static final double SERVER_BITS_PER_SECOND = 1e9;
    private static final double SETTLE_SECONDS = 8;

    final String label;

    HubTown(String label) {
        this.label = label;
    }

    static double seconds(Options options) {
        return options.one(Parameter.DURATION, 20);
    }

    /** A simulation that lacks only the ordinary households. */
    Simulation simulation(Options options, boolean timed) {
        House centre = switch (this) {
            case SERVER -> House.with(Weather.CLEAR).lending().central();
            case HUB_WITH_TUNER -> House.with(Weather.CLEAR).lending().hub();
            case HUB_WITHOUT_TUNER -> House.with().hub();
        };
        centre.uplink(SERVER_BITS_PER_SECOND).maxUpload(SERVER_BITS_PER_SECOND);
        Simulation simulation = options.simulation(Broadcast.television(2_000_000), Internet.TYPICAL, seconds(options))
                .maxDelay(options.one(Parameter.MAX_DELAY, 2))
                .settle(SETTLE_SECONDS)
                .house(timed ? centre.timedBy(options::processorNanos) : centre);
        return this == HUB_WITHOUT_TUNER ? simulation.house(House.losing(0).apart()) : simulation;
    }
}
