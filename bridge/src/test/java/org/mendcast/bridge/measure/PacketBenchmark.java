package org.mendcast.bridge.measure;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.mendcast.bridge.live.NoLinks;
import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.output.ProgramStream;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.repair.Channel;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/**
 * One operation is one packet of a 5 Mbit/s channel. The JVM is tuned as for {@code serve}, so no escape analysis hides
 * an allocation. Each invocation plays 30 s to new objects, whose making is counted too.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(PacketBenchmark.PACKETS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
        value = 1,
        jvmArgsAppend = {"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"})
public class PacketBenchmark {
    static final int PACKETS = 100_000;

    private static final Broadcast BROADCAST = Broadcast.television(5_000_000);
    private static final long PACKET_NANOS = TsPacket.SIZE * 8 * 1_000_000_000L / BROADCAST.bitsPerSecond();
    private static final int TCP_SEGMENT_BYTES = 1460;
    private static final int PACKETS_PER_SHARE = 32;

    private final byte[] stream = new byte[PACKETS * TsPacket.SIZE];

    @Setup
    public void record() {
        Air air = new Air(BROADCAST, PACKETS * PACKET_NANOS, 1);
        air.transmitUntil(air.timeNanos(PACKETS));
        for (int i = 0; i < PACKETS; i++) {
            System.arraycopy(air.bytes(), air.offset(i), stream, i * TsPacket.SIZE, TsPacket.SIZE);
        }
    }

    @Benchmark
    public void frame(Blackhole sink) {
        PacketFramer framer = new PacketFramer((bytes, offset) -> sink.consume(bytes[offset + 1]));
        for (int at = 0; at < stream.length; at += TCP_SEGMENT_BYTES) {
            framer.accept(stream, at, Math.min(TCP_SEGMENT_BYTES, stream.length - at));
        }
        framer.finish();
    }

    @Benchmark
    public void followTables(Blackhole sink) {
        MultiplexFollower follower = new MultiplexFollower(sink::consume);
        for (int at = 0; at < stream.length; at += TsPacket.SIZE) {
            follower.onPacket(stream, at);
        }
    }

    /** From the aerial through blocks and the cache to the chunks that viewers share. */
    @Benchmark
    public void passClean(Blackhole sink) {
        play(sink, false);
    }

    /** The same, while a second aerial fills the 2% that the first loses. */
    @Benchmark
    public void mendFromSecondAerial(Blackhole sink) {
        play(sink, true);
    }

    @Benchmark
    public void encodeShare(Blackhole sink) {
        byte[][] sources = new byte[PACKETS_PER_SHARE][];
        Arrays.fill(sources, stream);
        int[] offsets = new int[PACKETS_PER_SHARE];
        byte[] share = new byte[TsPacket.SIZE];
        for (int first = 0; first < PACKETS; first += PACKETS_PER_SHARE) {
            for (int i = 0; i < PACKETS_PER_SHARE; i++) {
                offsets[i] = (first + i) * TsPacket.SIZE;
            }
            ReedSolomon.encode(sources, offsets, PACKETS_PER_SHARE, TsPacket.SIZE, 1, share, 0);
            sink.consume(share);
        }
    }

    private void play(Blackhole sink, boolean lossy) {
        Household household = new Household(RepairSettings.DEFAULT, new NoLinks(), Lender.NONE, 1);
        Channel channel = household.open(new ProgramStream(sink::consume, 0));
        Aerial first = channel.addAerial(Broadcast.PROGRAM_NUMBER);
        Aerial second = lossy ? channel.addAerial(Broadcast.PROGRAM_NUMBER) : null;
        for (int i = 0; i < PACKETS; i++) {
            long nowNanos = i * PACKET_NANOS;
            if (!lossy || i % 500 < 490) {
                first.onPacket(stream, i * TsPacket.SIZE, nowNanos);
            }
            if (lossy) {
                second.onPacket(stream, i * TsPacket.SIZE, nowNanos);
            }
            if (i % 32 == 0 && household.nextTimerNanos(nowNanos) <= nowNanos) {
                household.onTimer(nowNanos);
            }
        }
        if (channel.report().releasedPackets() < PACKETS * 0.9
                || lossy && channel.report().repairedPackets() == 0) {
            throw new IllegalStateException("The benchmark did not do its work: " + channel.report());
        }
        channel.close();
    }
}
