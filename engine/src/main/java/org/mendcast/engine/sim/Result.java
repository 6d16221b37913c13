package org.mendcast.engine.sim;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.repair.PeerReport;

/** How a {@link Simulation} went, for each house in the order it was added. Its text is a full account. */
record Result(long seed, List<Outcome> houses) {
    /**
     * How one house fared.
     *
     * @param score empty of packets if it had no viewer
     * @param report what the engine itself said of its channel
     */
    public record Outcome(
            PeerId id,
            Score score,
            Traffic traffic,
            Optional<ChannelReport> report,
            List<PeerReport> peers,
            Map<String, Long> overflows) {}

    public Outcome house(int number) {
        return houses.get(number);
    }

    public Score score(int house) {
        return house(house).score();
    }

    /** All viewers together. */
    public Score total() {
        return Score.sum(houses.stream().map(Outcome::score).toList());
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder("seed " + seed + ": " + total());
        for (int number = 0; number < houses.size(); number++) {
            Outcome house = house(number);
            text.append("\n  house ").append(number).append(": ").append(house.score());
            text.append("\n    ").append(house.traffic());
            house.overflows().forEach((name, count) -> text.append(count > 0 ? ", " + name + " " + count : ""));
            house.score().faults().forEach(fault -> text.append("\n    ").append(fault));
        }
        return text.toString();
    }
}
