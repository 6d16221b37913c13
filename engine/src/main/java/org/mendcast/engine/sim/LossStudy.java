package org.mendcast.engine.sim;

import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.air.Broadcast;

/** Loss against delay, beside BooSTER on the same traces. */
final class LossStudy implements Study {
    /** The size of a BooSTER node's view. */
    private static final int BOOSTER_LINKS = 100;

    /** As real groups link. */
    private static final int FULLY_LINKED_HOUSEHOLDS = 21;

    private static final int LARGE_GROUP_LINKS = 8;

    @Override
    public String name() {
        return "loss";
    }

    @Override
    public String about() {
        return "each --loss against each --max-delay, beside BooSTER";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table("loss %", "delay s", "protocol", Figures.COLUMNS)
                .plot(new Plot("loss %", Figures.RESIDUAL, "delay s", "protocol"))
                .plot(new Plot("loss %", Figures.COST, "delay s", "protocol"));
        int households = (int) options.one(Parameter.HOUSEHOLDS, 20);
        long wrong = 0;
        long packets = 0;
        for (double loss : options.all(Parameter.LOSS, 0.001, 0.01, 0.1, 0.3)) {
            for (double delay : options.all(Parameter.MAX_DELAY, 0.5, 1, 2, 5)) {
                // BooSTER repairs a single stream, so the broadcast has no other.
                Simulation simulation = options.simulation(Broadcast.videoOnly(3_000_000), Internet.TYPICAL, 30)
                        .maxDelay(delay)
                        .links(households <= FULLY_LINKED_HOUSEHOLDS ? households - 1 : LARGE_GROUP_LINKS)
                        .houses(households, number -> House.losing(loss));
                Score score = simulation.run().total();
                Score baseline = simulation.booster().links(BOOSTER_LINKS).run().total();
                table.row(Figures.percent(loss), delay, "Mendcast", Figures.of(score));
                table.row(Figures.percent(loss), delay, "BooSTER", Figures.of(baseline));
                wrong += score.wrong();
                packets += score.packets();
                if (households == 20 && loss == 0.3 && delay == 1) {
                    noteTargets(table, score);
                }
            }
        }
        return table.target("never a wrong packet", wrong == 0, "%,d in %,d", wrong, packets);
    }

    private static void noteTargets(Table table, Score score) {
        table.target(
                "at 30% loss and 1 s, under 1 packet in 100,000 missing beyond the limit",
                Figures.residual(score) < 1e-5, "%,d in %,d", score.beyondLimit(), score.packets());
        table.target(
                "at 30% loss and 1 s, at most 1.3 times the lost bytes downloaded",
                score.downPerLostByte() <= 1.3, "%.2f", score.downPerLostByte());
    }
}
