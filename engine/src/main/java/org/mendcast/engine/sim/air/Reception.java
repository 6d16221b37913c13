package org.mendcast.engine.sim.air;

import java.util.SplittableRandom;
import org.mendcast.engine.ts.TsPacket;

/** Deals one aerial's {@link Weather} out to the packets of a broadcast. */
public final class Reception {
    private static final int LONGEST_BURST = 5000;
    private static final double MEAN_HEAVY_TAILED_BURST = 9.1; // of a Pareto(1) length cut at LONGEST_BURST
    private static final int LONGEST_FLAGGED_BURST = 200; // past this a demodulator has lost lock
    private static final int FIRST_UNFLAGGED_BYTE = 24;

    private final Weather weather;
    private final SplittableRandom random;
    private final SplittableRandom garbling;
    private long untilBurst;
    private long burstLeft;
    private Fate burstFate = Fate.DROPPED;
    private int sixteensLeft;
    private int sixteensPid;

    public Reception(Weather weather, long seed) {
        this.weather = weather;
        random = new SplittableRandom(seed);
        garbling = random.split();
        untilBurst = gap();
    }

    /** The fates of the packets from {@code first} to the latest. Calls must cover consecutive packets. */
    public Fate[] receive(Air air, long first) {
        Fate[] fates = new Fate[(int) (air.count() - first)];
        for (int i = 0; i < fates.length; i++) {
            fates[i] = burstFate().orWorse(hiddenFate(air, first + i));
        }
        for (Weather.Span outage : weather.outages()) {
            for (int i = 0; i < fates.length; i++) {
                if (outage.contains(air.timeNanos(first + i))) {
                    fates[i] = Fate.DROPPED;
                }
            }
        }
        return fates;
    }

    /** Spoils nine to thirty bytes; nine is the fewest that the tuner's Reed-Solomon(204,188) cannot mend. */
    public void garble(byte[] packet, Fate fate) {
        int first = fate == Fate.FLAGGED ? 1 : FIRST_UNFLAGGED_BYTE;
        int count = garbling.nextInt(9, 31);
        int stride = (TsPacket.SIZE - first) / count;
        for (int i = 0; i < count; i++) {
            packet[first + i * stride + garbling.nextInt(stride)] ^= (byte) garbling.nextInt(1, 256);
        }
        if (fate == Fate.FLAGGED) {
            packet[1] |= (byte) 0x80;
        }
    }

    private Fate burstFate() {
        if (burstLeft == 0 && untilBurst-- == 0) {
            burstLeft = weather.burstPackets() > 0
                    ? geometric(weather.burstPackets())
                    : Math.min(LONGEST_BURST, (long) (1 / (1 - random.nextDouble())));
            burstFate = burstLeft <= LONGEST_FLAGGED_BURST && random.nextBoolean() ? Fate.FLAGGED : Fate.DROPPED;
            untilBurst = gap();
        }
        if (burstLeft == 0) {
            return Fate.INTACT;
        }
        burstLeft--;
        return burstFate;
    }

    private Fate hiddenFate(Air air, long index) {
        if (sixteensLeft == 0 && happens(weather.sixteens()) && !Air.isTable(air.pid(index))) {
            sixteensLeft = 16 * random.nextInt(1, 4);
            sixteensPid = air.pid(index);
        }
        if (sixteensLeft > 0 && air.pid(index) == sixteensPid) {
            sixteensLeft--;
            return Fate.DROPPED;
        }
        return happens(weather.unflagged()) ? Fate.UNFLAGGED : Fate.INTACT;
    }

    private boolean happens(double chance) {
        return chance > 0 && random.nextDouble() < chance;
    }

    private long gap() {
        double meanBurst = weather.burstPackets() > 0 ? weather.burstPackets() : MEAN_HEAVY_TAILED_BURST;
        return weather.loss() == 0 ? Long.MAX_VALUE : geometric(meanBurst * (1 - weather.loss()) / weather.loss());
    }

    private long geometric(double mean) {
        return mean <= 1 ? 1 : 1 + (long) (Math.log(1 - random.nextDouble()) / Math.log(1 - 1 / mean));
    }
}
