package org.mendcast.engine.failover.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.mendcast.engine.ts.TsPacket;

/** What one tuner makes of a multiplex. Times are seconds, at the tuner. */
final class Reception {
    final Multiplex multiplex;

    private final List<Span> fades = new ArrayList<>();
    private final List<Span> noise = new ArrayList<>();
    private final List<Span> stalls = new ArrayList<>();
    private final List<Span> untuned = new ArrayList<>();
    private double lag;

    private record Span(double from, double to) {
        @Override
        public String toString() {
            return String.format(Locale.ROOT, "%.2f-%.2f", from, to);
        }
    }

    Reception(Multiplex multiplex) {
        this.multiplex = multiplex;
    }

    Reception lagging(double seconds) {
        lag = seconds;
        return this;
    }

    Reception fading(double from, double to) {
        fades.add(new Span(from, to));
        return this;
    }

    /** One tick in ten loses three packets. */
    Reception noisy(double from, double to) {
        noise.add(new Span(from, to));
        return this;
    }

    /** The network holds its packets back, and then delivers them all. */
    Reception stalling(double from, double to) {
        stalls.add(new Span(from, to));
        return this;
    }

    Reception untuned(double from, double to) {
        untuned.add(new Span(from, to));
        return this;
    }

    double lag() {
        return lag;
    }

    boolean isTuned(int tick) {
        return !covers(untuned, tick);
    }

    boolean isStalled(int tick) {
        return covers(stalls, tick);
    }

    byte[] packets(int tick) {
        int sent = tick - (int) Math.round(lag * Multiplex.TICKS_PER_SECOND);
        if (sent < 0 || covers(fades, tick) || !isTuned(tick)) {
            return new byte[0];
        }
        byte[] packets = multiplex.tick(sent).clone();
        SplittableRandom random = new SplittableRandom(tick * 31L + noise.hashCode());
        if (covers(noise, tick) && packets.length > 0 && random.nextInt(10) == 0) {
            int first = random.nextInt(packets.length / TsPacket.SIZE);
            for (int n = first; n < Math.min(first + 3, packets.length / TsPacket.SIZE); n++) {
                packets[n * TsPacket.SIZE + 1] |= (byte) 0x80;
            }
        }
        return packets;
    }

    private static boolean covers(List<Span> spans, int tick) {
        double seconds = (double) tick / Multiplex.TICKS_PER_SECOND;
        return spans.stream().anyMatch(span -> seconds >= span.from() && seconds < span.to());
    }

    @Override
    public String toString() {
        return "lag " + lag + " fades " + fades + " noise " + noise + " stalls " + stalls + " untuned " + untuned;
    }
}
