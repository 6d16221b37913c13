package org.mendcast.engine.sim;

import java.util.Locale;
import org.mendcast.engine.repair.Redundancy;
import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/** The setting of the peer-assisted repair paper (its Table 1), under each way of asking. */
final class RequestStudy implements Study {
    private static final Broadcast BROADCAST = Broadcast.television(5_000_000);
    private static final double BURST_SECONDS = 0.008;
    private static final double DEPARTED_SHARE = 0.1;
    /** Each household is 20 ms from the router, so two are 40 ms apart. */
    private static final Internet INTERNET = Internet.TYPICAL.withLatency(0.04, 0);

    private static final double PAPER_DELAY_SECONDS = 0.4;

    @Override
    public String name() {
        return "requests";
    }

    @Override
    public String about() {
        return "single, repeated and coded requests; a tenth go unanswered";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table("delay ms", "requests", Figures.COLUMNS)
                .plot(new Plot("delay ms", Figures.RESIDUAL, "requests", ""))
                .plot(new Plot("delay ms", Figures.COST, "requests", ""));
        double burstPackets = BURST_SECONDS * options.one(Parameter.BITRATE, BROADCAST.bitsPerSecond()) / (188 * 8);
        Weather weather = Weather.loss(options.one(Parameter.LOSS, 0.004)).inBurstsOf(burstPackets);
        for (double delay : options.all(Parameter.MAX_DELAY, PAPER_DELAY_SECONDS)) {
            for (Redundancy redundancy : Redundancy.values()) {
                Simulation simulation = options.simulation(BROADCAST, INTERNET, 60)
                        .maxDelay(delay)
                        .redundancy(redundancy)
                        .unanswered(DEPARTED_SHARE)
                        .houses(
                                (int) options.one(Parameter.HOUSEHOLDS, 11),
                                number -> House.with(weather).lag(0));
                Score score = simulation.run().total();
                String name = redundancy.name().toLowerCase(Locale.ROOT);
                table.row(Math.round(delay * 1000), name, Figures.of(score));
                if (delay == PAPER_DELAY_SECONDS) {
                    table.target(
                            "with " + name + " requests at 400 ms, residual loss under 1e-7 or none in the run",
                            score.missing() < 1e-7 * score.packets(),
                            "%,d in %,d",
                            score.missing(),
                            score.packets());
                }
            }
        }
        return table;
    }
}
