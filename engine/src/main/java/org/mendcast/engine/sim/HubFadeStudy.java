package org.mendcast.engine.sim;

/**
 * A fade takes the same packets from a whole town. A hub that merged nothing would pass each request to its source and
 * each answer back, so what the plain server receives and sends is that hub's requests and upstream traffic.
 */
final class HubFadeStudy implements Study {
    private static final String MESSAGES = "requests/s";
    private static final String UPSTREAM = "upstream B/s";

    private record Load(double messages, double upstreamBytes) {}

    @Override
    public String name() {
        return "hub-fade";
    }

    @Override
    public String about() {
        return "a hub merges the requests of a town in one fade";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table("households", "centre", MESSAGES, UPSTREAM, Figures.COLUMNS)
                .plot(new Plot("households", MESSAGES, "centre", ""))
                .plot(new Plot("households", UPSTREAM, "centre", ""));
        for (int households : options.households(50)) {
            Load unmerged = run(options, table, HubTown.SERVER, households);
            run(options, table, HubTown.HUB_WITH_TUNER, households);
            Load merged = run(options, table, HubTown.HUB_WITHOUT_TUNER, households);
            double requestsCut = unmerged.messages() / merged.messages();
            double upstreamCut = unmerged.upstreamBytes() / merged.upstreamBytes();
            table.target(
                    "with " + households + " households, merging cuts requests and upstream traffic fivefold",
                    requestsCut >= 5 && upstreamCut >= 5,
                    "%.1f and %.1f times",
                    requestsCut,
                    upstreamCut);
        }
        return table;
    }

    private static Load run(Options options, Table table, HubTown town, int households) {
        Result result = town.simulation(options, false)
                .fade(FadeStudy.weather(options))
                .houses(households, number -> House.losing(0).inFade())
                .run();
        Traffic source = result.house(town == HubTown.HUB_WITHOUT_TUNER ? 1 : 0).traffic();
        // Whatever a member sends to the centre counts as a request, beacons and reports included.
        long answers = town == HubTown.HUB_WITHOUT_TUNER ? source.upMessages() : 0;
        Load load = new Load(
                (result.house(0).traffic().downMessages() - answers) / HubTown.seconds(options),
                town == HubTown.HUB_WITH_TUNER ? Double.NaN : source.upBytes() / HubTown.seconds(options));
        table.row(households, town.label, load.messages(), load.upstreamBytes(), Figures.of(result.total()));
        return load;
    }
}
