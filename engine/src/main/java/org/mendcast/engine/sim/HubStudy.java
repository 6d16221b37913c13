package org.mendcast.engine.sim;

import org.mendcast.engine.sim.Options.Parameter;

/** What a hub sends when neighbours help each other first, against a server that does all the repair. */
final class HubStudy implements Study {
    private static final String SENT = "centre sends B/s";

    @Override
    public String name() {
        return "hub";
    }

    @Override
    public String about() {
        return "a hub as the last resort, against repair by a server alone";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table("households", "centre", SENT, Figures.COLUMNS)
                .plot(new Plot("households", SENT, "centre", ""));
        double worst = 0;
        for (int households : options.households(50)) {
            double serverOnly = run(options, table, HubTown.SERVER, households);
            worst = Math.max(worst, run(options, table, HubTown.HUB_WITH_TUNER, households) / serverOnly);
            worst = Math.max(worst, run(options, table, HubTown.HUB_WITHOUT_TUNER, households) / serverOnly);
        }
        return table.target(
                "a hub sends under a tenth of what server-only repair would", worst < 0.1, "at most %.3f", worst);
    }

    private static double run(Options options, Table table, HubTown town, int households) {
        double loss = options.one(Parameter.LOSS, 0.02);
        Result result = town.simulation(options, false)
                .houses(
                        households,
                        number -> town == HubTown.SERVER ? House.losing(loss).apart() : House.losing(loss))
                .run();
        double sent = result.house(0).traffic().upBytes() / HubTown.seconds(options);
        table.row(households, town.label, sent, Figures.of(result.total()));
        return sent;
    }
}
