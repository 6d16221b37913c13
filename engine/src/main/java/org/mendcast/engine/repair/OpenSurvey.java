package org.mendcast.engine.repair;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.repair.wire.Chunks;
import org.mendcast.engine.repair.wire.Listing;
import org.mendcast.engine.repair.wire.ListingReader;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;

/** A survey on its way: what it described, and the parts of the answer that have come. */
final class OpenSurvey {
    private static final int SHORTEST_CHUNK = 5;
    private static final int LONGEST_CHUNK = 48;

    /** How much earlier a helper may have timed packets that no PCR times. */
    private static final long LOOSE_START_TICKS = Spans.ticks(40);

    final int id;
    final Partner helper;
    final long fromTicks;
    final long toTicks;
    final long sentNanos;
    final boolean isAboutHole;
    long dueNanos;

    /** It is no longer counted on, but a late answer is still taken. */
    boolean overdue;

    private final long[] keys;
    private final int[] chunks;
    private byte[] @Nullable [] parts = new byte[0][];
    private int partCount;

    OpenSurvey(int id, Partner helper, List<Block> blocks, Continuity scratch, long nowNanos) {
        this.id = id;
        this.helper = helper;
        Block first = blocks.get(0);
        Block last = blocks.get(blocks.size() - 1);
        fromTicks = first.ticks - (first.isEmpty() || Stamp.isExact(first.strip.stamp(0)) ? 0 : LOOSE_START_TICKS);
        toTicks = last.endTicks;
        sentNanos = nowNanos;
        isAboutHole = blocks.stream().anyMatch(block -> block.gapped);
        long[] all =
                new long[blocks.stream().mapToInt(block -> block.strip.size()).sum()];
        int size = 0;
        for (Block block : blocks) {
            for (int i = block.strip.isFence(0) ? 1 : 0; i < block.strip.size(); i++) {
                all[size++] = block.strip.key(i);
            }
        }
        keys = Arrays.copyOf(all, size);
        chunks = describe(scratch, blocks.stream().allMatch(helper::advertises) ? 0 : helper.gapsPer4096());
    }

    /**
     * Cuts the keys wherever the helper may have more. A chunk that the helper's own loss touches is spelled out in the
     * answer, so the worse its reception, the shorter they are: the sum of both costs is least near 1/sqrt(gap rate).
     */
    private int[] describe(Continuity continuity, int itsGapsPer4096) {
        boolean[] cutBefore = new boolean[keys.length + 1];
        continuity.clear();
        for (int i = 0; i < keys.length; i++) {
            if (continuity.step(keys[i], i) != 0) {
                cutBefore[continuity.previousPlace() + 1] = true;
                cutBefore[i] = true;
            }
            cutBefore[i] |= PacketKey.hasPcr(keys[i]) && itsGapsPer4096 > 0;
        }
        long ideal = Math.round(Math.sqrt(4096.0 / Math.max(1, itsGapsPer4096)));
        long longest =
                Math.max(Spans.clamp(ideal, SHORTEST_CHUNK, LONGEST_CHUNK), 2L * keys.length / Survey.MOST_CHUNKS);
        Chunks hashes = new Chunks(keys, keys.length, id);
        int[] described = new int[Survey.MOST_CHUNKS];
        int count = 0;
        for (int from = 0, to; from < keys.length && count < described.length; from = to) {
            to = from + 1;
            while (to < keys.length && !cutBefore[to] && to - from < Math.min(longest, Chunks.LONGEST)) {
                to++;
            }
            described[count++] = hashes.describe(from, to - from);
        }
        return Arrays.copyOf(described, count);
    }

    Survey request(long patienceNanos) {
        return new Survey(
                id, helper.toItsClock(fromTicks), helper.toItsClock(toTicks), Spans.millis(patienceNanos), chunks);
    }

    boolean covers(Block block) {
        return block.ticks >= fromTicks && (block.ticks < toTicks || block.endTicks <= toTicks);
    }

    boolean hasParts() {
        return partCount > 0;
    }

    /** Returns whether the answer is now complete. */
    boolean add(Sketch sketch) {
        if (partCount == 0) {
            parts = new byte[sketch.parts()][];
        }
        if (sketch.parts() == parts.length && parts[sketch.part()] == null) {
            parts[sketch.part()] = sketch.bytes();
            partCount++;
        }
        return partCount == parts.length;
    }

    Listing answer() throws MalformedMessageException {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            whole.writeBytes(part);
        }
        return ListingReader.read(whole.toByteArray(), keys, chunks);
    }
}
