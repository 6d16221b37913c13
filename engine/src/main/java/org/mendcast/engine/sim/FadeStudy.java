package org.mendcast.engine.sim;

import java.util.List;
import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/**
 * Households that lose the very same packets. The others receive perfectly, but in the first row, where everyone
 * loses as much independently; that row shows what asking costs when every request can be answered.
 */
final class FadeStudy implements Study {
    private static final String REQUESTS = "requests/s each";
    /** A storm would multiply requests by the number of retries that fit the delay, which is dozens. */
    private static final double CALM_FACTOR = 2;

    @Override
    public String name() {
        return "fade";
    }

    @Override
    public String about() {
        return "each --shared part of the households loses the same packets";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table("in the fade %", REQUESTS, Figures.COLUMNS)
                .plot(new Plot("in the fade %", REQUESTS, "", ""))
                .plot(new Plot("in the fade %", Figures.DOWN, "", ""));
        int households = (int) options.one(Parameter.HOUSEHOLDS, 20);
        double usual = run(options, table, households, 0);
        double worst = 0;
        for (double shared : options.all(Parameter.SHARED, 0.2, 0.5, 1)) {
            worst = Math.max(worst, run(options, table, households, (int) Math.ceil(shared * households - 1e-9)));
        }
        return table.target(
                "no request storm, taken as at most twice the requests of independent loss",
                worst <= CALM_FACTOR * usual,
                "%.2f times",
                worst / usual);
    }

    /** One trace of heavy-tailed bursts may lose half or twice the share asked for, so a fade's are geometric. */
    static Weather weather(Options options) {
        return Weather.loss(options.one(Parameter.LOSS, 0.05)).inBurstsOf(9);
    }

    /** Adds a row, and returns the requests a second from each household that loses packets. */
    private static double run(Options options, Table table, int households, int faded) {
        Weather weather = weather(options);
        Result result = options.simulation(Broadcast.television(3_000_000), Internet.TYPICAL, 30)
                .maxDelay(options.one(Parameter.MAX_DELAY, 2))
                .fade(weather)
                .houses(faded, number -> House.losing(0).inFade())
                .houses(households - faded, number -> House.with(faded == 0 ? weather : Weather.CLEAR))
                .run();
        List<Result.Outcome> losing = result.houses().subList(0, faded == 0 ? households : faded);
        double requests = losing.stream()
                .mapToDouble(
                        house -> house.traffic().requestsSent() / house.score().seconds())
                .average()
                .orElse(0);
        table.row(Figures.percent((double) faded / households), requests, Figures.of(result.total()));
        return requests;
    }
}
