package org.mendcast.bridge.measure;

import java.util.function.Consumer;
import org.mendcast.bridge.live.NoLinks;
import org.mendcast.engine.output.ProgramStream;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.repair.Channel;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.ts.TsPacket;

/** A synthetic channel in memory, to be played from the aerial to the chunks that viewers share. */
final class Playback {
    private static final long TIMER_NANOS = 10_000_000;

    /** A burst of a fiftieth of this is lost in each such spell, whatever the rate. */
    private static final long SPELL_NANOS = 150_000_000;

    final byte[] stream;
    final int packets;

    private final long packetNanos;

    Playback(int bitsPerSecond, int packets) {
        Broadcast broadcast = Broadcast.television(bitsPerSecond);
        this.packets = packets;
        packetNanos = TsPacket.SIZE * Byte.SIZE * 1_000_000_000L / bitsPerSecond;
        stream = new byte[packets * TsPacket.SIZE];
        Air air = new Air(broadcast, packets * packetNanos, 1);
        air.transmitUntil(air.timeNanos(packets));
        for (int i = 0; i < packets; i++) {
            System.arraycopy(air.bytes(), air.offset(i), stream, i * TsPacket.SIZE, TsPacket.SIZE);
        }
    }

    /** @param lossy the first aerial loses 2%, and a second fills it */
    void play(Consumer<Object> viewers, boolean lossy) {
        Household household = new Household(RepairSettings.DEFAULT, new NoLinks(), Lender.NONE, 1);
        Channel channel = household.open(new ProgramStream(viewers::accept, 0));
        Aerial first = channel.addAerial(Broadcast.PROGRAM_NUMBER);
        Aerial second = lossy ? channel.addAerial(Broadcast.PROGRAM_NUMBER) : null;
        for (int i = 0; i < packets; i++) {
            long nowNanos = i * packetNanos;
            if (!lossy || nowNanos % SPELL_NANOS < SPELL_NANOS - SPELL_NANOS / 50) {
                first.onPacket(stream, i * TsPacket.SIZE, nowNanos);
            }
            if (lossy) {
                second.onPacket(stream, i * TsPacket.SIZE, nowNanos);
            }
            if (nowNanos % TIMER_NANOS < packetNanos && household.nextTimerNanos(nowNanos) <= nowNanos) {
                household.onTimer(nowNanos);
            }
        }
        if (channel.report().releasedPackets() < packets * 0.9
                || lossy && channel.report().repairedPackets() == 0) {
            throw new IllegalStateException("The benchmark did not do its work: " + channel.report());
        }
        channel.close();
    }
}
