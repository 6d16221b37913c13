package org.mendcast.engine.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Quirk;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.Workers;
import org.mendcast.engine.ts.TsPacket;

/** Holds the shortcuts of {@link Lockstep} against one full merge of all, on broadcasts with padding and repeats. */
class HeavyLossTest {
    private static final int PACKETS = 10_000;
    private static final int BITS_PER_SECOND = 1_500_000;
    private static final int LONGEST_BURST = 500;
    private static final double MEAN_BURST = 6.8;

    /** Each seed takes another quirk. */
    private static final int SEEDS = Integer.getInteger("seeds", Quirk.values().length);

    @ParameterizedTest
    @CsvSource({"2, 0.1", "3, 0.1", "5, 0.1", "2, 0.3", "5, 0.3"})
    void theShortcutsLoseNoMoreThanTheFullMerge(int copies, double loss) throws IOException {
        int shortcutFaults = 0;
        int fullFaults = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Take air = broadcast(seed);
            Take[] takes = receive(air, copies, loss, seed);
            Merged merged = Merged.of(takes);
            int shortcut = faults(air, merged.take());
            int full = faults(air, mergeInOneWindow(takes));
            System.out.printf(
                    "%d copies, loss %s, seed %d: %d faults against %d%n", copies, loss, seed, shortcut, full);
            assertThat(merged.lacksInOrder(takes[0])).as("seed " + seed).isZero();
            shortcutFaults += shortcut;
            fullFaults += full;
        }
        // Where the evidence is thin, either may be the luckier.
        assertThat(shortcutFaults).isLessThanOrEqualTo(fullFaults + fullFaults / 100 + SEEDS / 2);
    }

    @Test
    void whenTheWorkerRunsChangesNothing() throws IOException {
        Take[] takes = receive(Take.broadcast(1, 60_000), 3, 0.3, 1);
        byte[][] recordings = Arrays.stream(takes).map(Take::bytes).toArray(byte[][]::new);
        assertArrayEquals(
                Merged.of(recordings).bytes(),
                Merged.of(Workers.atOnce(), recordings).bytes());
    }

    private static Take broadcast(int seed) {
        Broadcast broadcast = Broadcast.television(BITS_PER_SECOND).with(Quirk.values()[seed % Quirk.values().length]);
        Air air =
                new Air(broadcast, (long) PACKETS * TsPacket.SIZE * Byte.SIZE * 1_000_000_000 / BITS_PER_SECOND, seed);
        air.transmitUntil(air.timeNanos(PACKETS));
        return new Take(IntStream.range(0, PACKETS)
                .mapToObj(n -> Arrays.copyOfRange(air.bytes(), air.offset(n), air.offset(n) + TsPacket.SIZE))
                .filter(packet -> TsPacket.pid(packet, 0) != TsPacket.NULL_PID)
                .toList());
    }

    /** Loses bursts with a heavy tail. */
    private static Take[] receive(Take air, int copies, double loss, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Take[] takes = new Take[copies];
        for (int n = 0; n < copies; n++) {
            List<byte[]> kept = new ArrayList<>();
            for (int at = 0; at < air.size(); at += (int) Math.min(LONGEST_BURST, 1 / random.nextDouble())) {
                int to = Math.min(air.size(), at + 1 + (int) (random.nextExponential() * MEAN_BURST * (1 / loss - 1)));
                kept.addAll(air.packets().subList(at, to));
                at = to;
            }
            takes[n] = new Take(kept);
        }
        return takes;
    }

    private static Take mergeInOneWindow(Take[] takes) throws IOException {
        List<Reel> reels = new ArrayList<>();
        RecordingMerge.Input own = new RecordingMerge.Input("", 0, () -> new ByteArrayInputStream(takes[0].bytes()));
        Reel.Shared shared = new Reel.Shared(
                Census.take(own, count -> {}).clockPid(), new RecordingClock(0, 0), new Repeats(), reels);
        for (Take take : takes) {
            Feed feed = new Feed(new ByteArrayInputStream(take.bytes()), Workers.late(), 1, count -> {});
            Course course = new Course(new double[0], new double[0]);
            reels.add(new Reel(new Spool(feed, take.size()), course, take.size(), 1 << reels.size(), shared));
        }
        int[] suppliersByPid = new int[TsPacket.PID_COUNT];
        Arrays.fill(suppliersByPid, (1 << takes.length) - 1);
        Window window = new Window(reels, suppliersByPid, shared.repeats());
        reels.get(0).copyTo(window.base, 0, takes[0].size());
        for (Window.Helper helper : window.helpers) {
            helper.reel.copyTo(helper.slice, 0, helper.reel.packets);
            helper.doubtfulPackets = helper.slice.size();
        }
        window.merge(0);
        List<byte[]> merged = new ArrayList<>();
        window.emit(0, window.base.size(), (index, witnesses, hasOwnVersion) -> {
            merged.add(new byte[TsPacket.SIZE]);
            window.base.copyBytes(index, merged.get(merged.size() - 1), 0);
        });
        return new Take(merged);
    }

    /** The packets of the broadcast that are not there in their PID's order, and those that are there out of it. */
    private static int faults(Take air, Take merged) {
        Map<ByteBuffer, List<Integer>> placesLastFirst = new HashMap<>();
        for (int n = air.size() - 1; n >= 0; n--) {
            placesLastFirst
                    .computeIfAbsent(ByteBuffer.wrap(air.packets().get(n)), packet -> new ArrayList<>())
                    .add(n);
        }
        Map<Integer, List<Integer>> endsByPid = new HashMap<>();
        for (byte[] packet : merged.packets()) {
            List<Integer> ends = endsByPid.computeIfAbsent(TsPacket.pid(packet, 0), pid -> new ArrayList<>());
            for (int place : placesLastFirst.get(ByteBuffer.wrap(packet))) {
                int length = -Collections.binarySearch(ends, place) - 1;
                if (length == ends.size()) {
                    ends.add(place);
                } else if (length >= 0) {
                    ends.set(length, place);
                }
            }
        }
        int inOrder = endsByPid.values().stream().mapToInt(List::size).sum();
        return air.size() + merged.size() - 2 * inOrder;
    }
}
