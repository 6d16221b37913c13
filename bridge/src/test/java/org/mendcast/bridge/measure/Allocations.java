package org.mendcast.bridge.measure;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.ObjectName;
import org.mendcast.engine.ts.TsPacket;

/**
 * Counts the objects that a channel allocates in the same time at two rates, so with as many blocks and ten times the
 * packets in each. It needs a JVM that collects nothing, since it counts what is on the heap.
 */
final class Allocations {
    private static final int SECONDS = 30;
    private static final int LOW_BITS_PER_SECOND = 2_000_000;
    private static final int HIGH_BITS_PER_SECOND = 20_000_000;

    private record Heap(long objects, long bytes) {
        Heap minus(Heap other) {
            return new Heap(objects - other.objects, bytes - other.bytes);
        }
    }

    private Allocations() {}

    public static void main(String[] arguments) throws Exception {
        Playback low = playback(LOW_BITS_PER_SECOND);
        Playback high = playback(HIGH_BITS_PER_SECOND);
        double morePackets = high.packets - low.packets;
        Scorecard card = new Scorecard();
        for (boolean lossy : new boolean[] {false, true}) {
            String name = lossy ? "Mended, " : "Clean, ";
            count(low, lossy); // loads the classes
            Heap few = count(low, lossy);
            Heap many = count(high, lossy);
            card.note(name + "objects a second at 2 Mbit/s", (double) few.objects / SECONDS, "");
            card.note(name + "objects a second at 20 Mbit/s", (double) many.objects / SECONDS, "");
            card.atMost(name + "objects for 100 more packets", 100 * many.minus(few).objects / morePackets, 1, "");
            card.note(name + "bytes for one more packet", many.minus(few).bytes / morePackets, "B");
        }
        card.exit();
    }

    private static Playback playback(int bitsPerSecond) {
        return new Playback(bitsPerSecond, bitsPerSecond / Byte.SIZE / TsPacket.SIZE * SECONDS);
    }

    private static Heap count(Playback playback, boolean lossy) throws JMException {
        Heap first = heap();
        Heap before = heap();
        playback.play(chunk -> {}, lossy);
        return heap().minus(before).minus(before.minus(first));
    }

    private static Heap heap() throws JMException {
        String histogram = (String) ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "gcClassHistogram",
                        new Object[] {new String[] {"-all"}},
                        new String[] {String[].class.getName()});
        String[] total =
                histogram.substring(histogram.lastIndexOf("Total")).strip().split(" +");
        return new Heap(Long.parseLong(total[1]), Long.parseLong(total[2]));
    }
}
