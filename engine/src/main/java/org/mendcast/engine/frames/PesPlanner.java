package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.Carrier;
import org.mendcast.engine.es.CarrierLog;
import org.mendcast.engine.es.Codec;
import org.mendcast.engine.es.PesHeader;
import org.mendcast.engine.es.Stamp;
import org.mendcast.engine.es.Track;
import org.mendcast.engine.frames.Passage.Mark;

/**
 * Wraps fills in PES packets that fit the household's own on both sides.
 *
 * <p>The header before a hole may have left already, so it is never changed: if it declared a length, the fill first
 * supplies the bytes still owed to it. After that every frame gets a packet of its own with the helper's time stamps,
 * moved to the household's clock. The last of them runs on over the household's bytes after the hole, up to its next
 * header or filled hole, and for audio declares that length: demultiplexers drop whatever comes after a packet's end.
 */
final class PesPlanner {
    /** Like {@link PesHeader#UNBOUNDED}, a value for the bytes owed: the header went with an unmended hole. */
    private static final int UNKNOWN = -2;

    private static final byte[] NO_HEADER = {};

    /** The packet after the last mended hole, and how many bytes from there on its PES packet is owed. */
    record Resumption(long sequence, long owedBytes) {
        static final Resumption NONE = new Resumption(-1, UNKNOWN);
    }

    record Plan(Insertion insertion, Resumption resumption) {}

    private record Start(int offset, @Nullable Stamp stamp) {}

    private final Track track;
    private final CarrierLog carriers;
    private final int clockPid;

    PesPlanner(Track track, int clockPid) {
        this.track = track;
        this.carriers = track.carriers();
        this.clockPid = clockPid;
    }

    /** Null if no valid stream results from putting the fill before the packet with this index in the log. */
    @Nullable
    Plan plan(Fill fill, int index, Resumption last, IntPredicate willBeFilled, Predicate<Stamp> isInOrder) {
        long owed = owedBefore(index, last);
        int length = fill.bytes.length;
        List<Start> starts = starts(fill, owed);
        if (starts.isEmpty() && owed >= 0 && !isSettledBy(owed - length, index)) {
            // The two were padded differently, or the helper lost something unawares. The open packet stays short.
            starts = starts(fill, 0);
        }
        long tailBytes = bytesUpTo(nextBoundary(index, willBeFilled), index);
        long owedAfter = owed < 0 ? owed : owed - length;
        if (!starts.isEmpty()) {
            owedAfter = track.codec().isVideo() ? PesHeader.UNBOUNDED : tailBytes;
        }
        Packetizer packetizer = new Packetizer();
        packetizer.add(
                NO_HEADER,
                false,
                fill.bytes,
                0,
                starts.isEmpty() ? length : starts.get(0).offset());
        for (int i = 0; i < starts.size(); i++) {
            Start start = starts.get(i);
            boolean lastStart = i == starts.size() - 1;
            int end = lastStart ? length : starts.get(i + 1).offset();
            long declared =
                    track.codec().isVideo() ? PesHeader.UNBOUNDED : end - start.offset() + (lastStart ? tailBytes : 0);
            if (declared > PesHeader.MAX_PAYLOAD_BYTES) {
                return null;
            }
            Stamp stamp = start.stamp();
            if (stamp != null && !isInOrder.test(stamp)) {
                if (track.codec().isVideo()) {
                    return null;
                }
                // Audio was timed by counting, which damage at the helper upsets. The decoder can count too.
                stamp = null;
            }
            byte[] header = PesHeader.write(track.streamId(), (int) declared, stamp);
            packetizer.add(header, stamp != null && stamp.randomAccess(), fill.bytes, start.offset(), end);
        }
        Carrier after = carriers.get(index);
        Insertion insertion = packetizer.pack(track.pid(), clockPid, carriers.get(index - 1), after);
        return insertion == null ? null : new Plan(insertion, new Resumption(after.sequence(), owedAfter));
    }

    private List<Start> starts(Fill fill, long owed) {
        long free = owed == UNKNOWN && !track.codec().isVideo() ? 0 : owed;
        List<Start> starts = new ArrayList<>();
        for (Mark mark : fill.marks) {
            if (mark.offset() >= free) {
                // In H.264 and HEVC one zero before the start code belongs to the frame (annex B, zero_byte).
                boolean zeroByte = (track.codec() == Codec.H264 || track.codec() == Codec.HEVC)
                        && mark.offset() > Math.max(free, 0)
                        && fill.bytes[mark.offset() - 1] == 0;
                starts.add(new Start(mark.offset() - (zeroByte ? 1 : 0), mark.stamp()));
            }
        }
        if (free >= 0
                && free < fill.bytes.length
                && (starts.isEmpty() || starts.get(0).offset() > free)) {
            starts.add(0, new Start((int) free, null));
        }
        return starts;
    }

    /** Whether the household's bytes after the hole end a packet that is owed this many, or could with later holes. */
    private boolean isSettledBy(long owed, int index) {
        int next = nextBoundary(index, hole -> true);
        boolean endsThere = next < carriers.size()
                && carriers.get(next).beginsPes()
                && (next == index || carriers.get(next).link() == Carrier.Link.UNBROKEN);
        return endsThere ? owed == bytesUpTo(next, index) : owed >= bytesUpTo(next, index);
    }

    private long bytesUpTo(int end, int index) {
        return (end < carriers.size() ? carriers.get(end).position() : track.position())
                - carriers.get(index).position();
    }

    private long owedBefore(int index, Resumption last) {
        long position = carriers.get(index).position();
        for (int i = index - 1; i >= 0; i--) {
            Carrier carrier = carriers.get(i);
            long declared;
            if (carrier.beginsPes() || carrier.pesBytes() != PesHeader.UNBOUNDED) {
                declared = carrier.pesBytes();
            } else if (carrier.sequence() == last.sequence()) {
                declared = last.owedBytes();
            } else if (carrier.link() == Carrier.Link.UNBROKEN) {
                continue;
            } else {
                break;
            }
            return declared < 0 ? declared : Math.max(0, declared - (position - carrier.position()));
        }
        return UNKNOWN;
    }

    /** The first packet from {@code index} on that begins a PES packet, or follows a hole that counts. */
    private int nextBoundary(int index, IntPredicate counts) {
        int next = index;
        while (next < carriers.size()
                && !carriers.get(next).beginsPes()
                && (next == index || carriers.get(next).link() == Carrier.Link.UNBROKEN || !counts.test(next))) {
            next++;
        }
        return next;
    }
}
