package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Passage.Mark;
import org.mendcast.engine.frames.Passage.Slot;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * Times fetched sound by the frames around its hole.
 *
 * <p>Most audio frames are timed by counting on from a PES header, so after a loss that a helper does not know of, its
 * times are early or absent until its next header. A frame therefore has up to three times: the helper's, one counted
 * on from the household's frame before the hole, and one counted back from the frame after it. The two counts part
 * if frames are missing inside the hole at the helper too. The last frame then takes the later one, because the
 * decoder counts on from it through the household's own frames.
 */
final class AudioTiming {
    private final Track track;

    AudioTiming(Track track) {
        this.track = track;
    }

    /** How many more frames than the helper has there is time for between the anchors; 0 if that is unknown. */
    long spareFrames(Entry ownLeft, Entry ownRight, Passage theirs) {
        List<Mark> marks = theirs.marksWithAnchors();
        double frameTicks = ownLeft.content == null ? 0 : track.durationTicks(ownLeft.content, 0);
        if (marks.size() < 2 || frameTicks == 0) {
            return 0;
        }
        Timestamps first = ownLeft.stamp != null ? ownLeft.stamp : marks.get(0).stamp();
        Timestamps counted = track.countBackTo(ownRight.position);
        Timestamps last =
                counted != null ? counted : marks.get(marks.size() - 1).stamp();
        return Math.round(Clock90kHz.between(first.decodeTicks(), last.decodeTicks()) / frameTicks) - marks.size() + 1;
    }

    /**
     * @param position of the hole in the household's stream
     * @param lostPackets what the counters say of it
     * @param miscounted the helper has another time than the household for the anchor before the hole
     */
    Fill retime(Fill fill, long position, int lostPackets, boolean miscounted) {
        List<Slot> slots = fill.slots;
        double[] durations =
                slots.stream().mapToDouble(slot -> durationTicks(fill, slot)).toArray();
        Timestamps after = track.countBackTo(position);
        @Nullable
        Timestamps[] on = count(slots, durations, fill.breaks.contains(0) ? null : track.countOnTo(position), 1);
        @Nullable
        Timestamps[] back = count(
                slots,
                durations,
                fill.breaks.contains(fill.bytes.length) ? null : after != null ? after : fill.resumes,
                -1);
        int spareBytes = lostPackets * PacketWriter.PAYLOAD_BYTES - fill.bytes.length;
        boolean isShort = spareBytes >= 0;
        boolean complete = isShort && spareBytes < 2 * PacketWriter.PAYLOAD_BYTES;

        List<Mark> marks = new ArrayList<>();
        for (int i = slots.size() - 1; i >= 0; i--) {
            Timestamps listed = slots.get(i).entry().stamp;
            Timestamps stamp = miscounted ? null : listed;
            if (isNear(back[i], listed, durations[i]) || isNear(back[i], on[i], durations[i])) {
                stamp = back[i];
            } else if (on[i] != null && complete) {
                stamp = on[i];
            } else if (back[i] != null && (marks.isEmpty() || (isShort && on[i] == null))) {
                stamp = back[i];
            } else if (stamp == null) {
                stamp = on[i] != null ? on[i] : back[i];
            }
            // Broadcasters' stamps jitter, and the helper's is then the one that was sent.
            stamp = isNear(stamp, listed, durations[i]) ? listed : stamp;
            if (stamp != null && (durations[i] > 0 || listed != null)) {
                marks.add(0, new Mark(slots.get(i).offset(), stamp));
            }
        }
        return fill.marked(marks);
    }

    private double durationTicks(Fill fill, Slot slot) {
        return slot.entry().isPayload() ? track.durationTicks(fill.source.bytes, slot.offset() + fill.shift) : 0;
    }

    /** The time of each slot, counted forwards (1) or backwards (-1) for as long as there are only whole frames. */
    private static @Nullable Timestamps[] count(
            List<Slot> slots, double[] durations, @Nullable Timestamps origin, int step) {
        @Nullable Timestamps[] stamps = new Timestamps[slots.size()];
        double ticks = 0;
        for (int i = step > 0 ? 0 : slots.size() - 1;
                origin != null
                        && i >= 0
                        && i < slots.size()
                        && slots.get(i).entry().isPayload();
                i += step) {
            stamps[i] = origin.shifted(Math.round(step > 0 ? ticks : -ticks - durations[i]));
            ticks += durations[i];
        }
        return stamps;
    }

    private static boolean isNear(@Nullable Timestamps one, @Nullable Timestamps other, double frameTicks) {
        return one != null
                && other != null
                && 2 * Math.abs(Clock90kHz.between(one.decodeTicks(), other.decodeTicks())) < frameTicks;
    }
}
