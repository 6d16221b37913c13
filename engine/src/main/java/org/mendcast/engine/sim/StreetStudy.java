package org.mendcast.engine.sim;

import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.air.Broadcast;

/** A few neighbours, each on a row of its own. */
final class StreetStudy implements Study {
    @Override
    public String name() {
        return "street";
    }

    @Override
    public String about() {
        return "a row for each household, taking the --loss values in turn";
    }

    @Override
    public Table run(Options options) {
        double[] losses = options.all(Parameter.LOSS, 0, 0.001, 0.01, 0.1, 0.3);
        int households = (int) options.one(Parameter.HOUSEHOLDS, Math.max(5, losses.length));
        Simulation simulation = options.simulation(Broadcast.television(5_000_000), Internet.TYPICAL, 30)
                .maxDelay(options.one(Parameter.MAX_DELAY, 2))
                .houses(households, number -> House.losing(losses[number % losses.length]));
        Result result = simulation.run();
        Table table = new Table("household", "loss %", Figures.COLUMNS);
        for (int number = 0; number < households; number++) {
            table.row(number + 1, Figures.percent(losses[number % losses.length]), Figures.of(result.score(number)));
        }
        return table.row("all", Double.NaN, Figures.of(result.total()));
    }
}
