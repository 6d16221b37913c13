package org.mendcast.engine.sim;

import org.mendcast.engine.sim.air.Weather;

/** The processor time of a hub's repair work. It is the one scenario whose figures depend on the machine. */
final class HubLoadStudy implements Study {
    @Override
    public String name() {
        return "hub-load";
    }

    @Override
    public String about() {
        return "processor time of a hub's repair work, in and out of a fade";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table(
                "households", "loss", "datagrams/s", "hub sends Mbit/s", "core %", "members a core", Figures.RESIDUAL);
        Weather weather = FadeStudy.weather(options);
        double seconds = HubTown.seconds(options);
        for (int households : options.households(100)) {
            for (boolean shared : new boolean[] {true, false}) {
                Result result = HubTown.HUB_WITHOUT_TUNER
                        .simulation(options, true)
                        .fade(weather)
                        .houses(households, number -> shared ? House.losing(0).inFade() : House.with(weather))
                        .run();
                Traffic hub = result.house(0).traffic();
                double coreShare = hub.processorNanos() / 1e9 / seconds;
                table.row(
                        households,
                        shared ? "shared" : "independent",
                        (hub.upMessages() + hub.downMessages()) / seconds,
                        hub.upBytes() * 8e-6 / seconds,
                        100 * coreShare,
                        households / coreShare,
                        Figures.residual(result.total()));
            }
        }
        return table.note("Members a core is a linear extrapolation, without encryption, sockets and membership.");
    }
}
