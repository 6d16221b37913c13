package org.mendcast.engine.sim;

import java.util.SplittableRandom;
import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.air.Broadcast;

/** Households that vanish without a word after an exponential stay, each replaced at once by a newcomer. */
final class ChurnStudy implements Study {
    private static final String UNDELIVERED = "missing or late";
    /** The time that a newcomer has to find helpers. */
    private static final double SETTLE_SECONDS = 2;

    @Override
    public String name() {
        return "churn";
    }

    @Override
    public String about() {
        return "households vanish after --stay, and newcomers replace them";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table("households", "stay s", "visits", UNDELIVERED, Figures.COLUMNS)
                .plot(new Plot("stay s", UNDELIVERED, "households", ""));
        for (int households : options.households(150)) {
            for (double stay : options.all(Parameter.STAY, 50)) {
                run(options, table, households, stay);
            }
        }
        return table;
    }

    private static void run(Options options, Table table, int households, double staySeconds) {
        double seconds = options.one(Parameter.DURATION, 60);
        double loss = options.one(Parameter.LOSS, 0.02);
        Simulation simulation = options.simulation(Broadcast.television(2_000_000), Internet.TYPICAL, seconds)
                .maxDelay(options.one(Parameter.MAX_DELAY, 2))
                .settle(SETTLE_SECONDS);
        SplittableRandom random = new SplittableRandom(options.seed());
        int visits = 0;
        for (int place = 0; place < households; place++) {
            for (double join = 0; join < seconds + SETTLE_SECONDS; visits++) {
                double leave = join + random.nextExponential() * staySeconds;
                simulation.house(House.losing(loss).joinsAt(join).killedAt(leave));
                join = leave;
            }
        }
        Score score = simulation.run().total();
        double undelivered = (double) (score.missing() + score.late()) / score.packets();
        table.row(households, staySeconds, visits, undelivered, Figures.of(score));
        if (households == 150 && staySeconds == 50) {
            table.target(
                    "with 150 households that stay 50 s, over 99.99% of packets arrive in time",
                    undelivered < 1e-4, "%.4f%%", 100 * (1 - undelivered));
        }
    }
}
