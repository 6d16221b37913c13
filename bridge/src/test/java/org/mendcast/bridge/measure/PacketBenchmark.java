package org.mendcast.bridge.measure;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.psi.MultiplexFollower;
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

    private static final int TCP_SEGMENT_BYTES = 1460;
    private static final int PACKETS_PER_SHARE = 32;

    private final Playback playback = new Playback(5_000_000, PACKETS);
    private final byte[] stream = playback.stream;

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
        playback.play(sink::consume, false);
    }

    /** The same, while a second aerial fills the 2% that the first loses. */
    @Benchmark
    public void mendFromSecondAerial(Blackhole sink) {
        playback.play(sink::consume, true);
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
}
