package org.mendcast.engine.sim.air;

import java.util.List;
import java.util.stream.Stream;

/**
 * How badly one aerial receives. Half of the bursts up to 200 packets long arrive flagged; the rest are dropped.
 *
 * @param loss the share of packets hit by bursts
 * @param burstPackets the mean of geometric burst lengths; 0 for the heavy tail that BooSTER measured, where most
 *     bursts are a few packets long and a few are thousands
 * @param sixteens the chance per packet that 16, 32 or 48 of its PID vanish, which no counter shows
 * @param unflagged the share of packets that arrive with wrong bytes and no flag
 * @param outages times with no signal at all
 */
public record Weather(double loss, double burstPackets, double sixteens, double unflagged, List<Span> outages) {
    public static final Weather CLEAR = loss(0);

    /** A stretch of the broadcast's time. */
    public record Span(double fromSeconds, double toSeconds) {
        public boolean contains(long nanos) {
            return nanos >= fromSeconds * 1e9 && nanos < toSeconds * 1e9;
        }
    }

    public Weather {
        if (!(loss >= 0 && loss < 1)) {
            throw new IllegalArgumentException("Loss is a share from 0 to below 1, not " + loss);
        }
        outages = List.copyOf(outages);
    }

    public static Weather loss(double share) {
        return new Weather(share, 0, 0, 0, List.of());
    }

    public Weather inBurstsOf(double meanPackets) {
        return new Weather(loss, meanPackets, sixteens, unflagged, outages);
    }

    public Weather withSixteens(double chance) {
        return new Weather(loss, burstPackets, chance, unflagged, outages);
    }

    public Weather withUnflagged(double share) {
        return new Weather(loss, burstPackets, sixteens, share, outages);
    }

    public Weather withOutage(double fromSeconds, double toSeconds) {
        List<Span> more = Stream.concat(outages.stream(), Stream.of(new Span(fromSeconds, toSeconds)))
                .toList();
        return new Weather(loss, burstPackets, sixteens, unflagged, more);
    }
}
