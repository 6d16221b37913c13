package org.mendcast.engine.frames;

import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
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
    Plan plan(Fill fill, int index, Resumption last, IntPredicate willBeFilled, Predicate<Timestamps> isInOrder) {
        boolean video = track.codec().isVideo();
        int length = fill.bytes.length;
        long owed = owedBefore(index, last, length);
        NavigableMap<Integer, Optional<Timestamps>> starts = starts(fill, owed);
        if (starts.isEmpty() && owed >= 0 && !fill.breaks.contains(length) && !isSettledBy(owed - length, index)) {
            // The two were padded differently, or the helper lost something unawares. The open packet stays short.
            starts = starts(fill, 0);
        }
        long tailBytes = bytesUpTo(nextBoundary(index, willBeFilled), index);
        NavigableSet<Integer> cuts = new TreeSet<>(List.of(0, length));
        cuts.addAll(starts.keySet());
        cuts.addAll(fill.breaks);
        Packetizer packetizer = new Packetizer();
        for (int from : cuts) {
            if (fill.breaks.contains(from)) {
                packetizer.addGap();
            }
            int to = Objects.requireNonNullElse(cuts.higher(from), length);
            Optional<Timestamps> start = starts.get(from);
            if (start == null) {
                packetizer.add(NO_HEADER, false, fill.bytes, from, to);
                continue;
            }
            // Audio is timed by counting, which damage at the helper upsets. The decoder can count too.
            Timestamps stamp = start.filter(isInOrder).orElse(null);
            long declared = video ? PesHeader.UNBOUNDED : to - from + (to == length ? tailBytes : 0);
            if (declared > PesHeader.MAX_PAYLOAD_BYTES || (video && start.isPresent() && stamp == null)) {
                return null;
            }
            byte[] header = PesHeader.write(track.streamId(), (int) declared, stamp);
            packetizer.add(header, stamp != null && stamp.randomAccess(), fill.bytes, from, to);
        }
        long owedAfter = owed < 0 ? owed : owed - length;
        if (!starts.isEmpty()) {
            owedAfter = video ? PesHeader.UNBOUNDED : tailBytes;
        }
        Carrier after = carriers.get(index);
        Insertion insertion = packetizer.pack(track.pid(), clockPid, carriers.get(index - 1), after);
        return insertion == null ? null : new Plan(insertion, new Resumption(after.sequence(), owedAfter));
    }

    /** The offsets at which PES packets begin, with the time of each that begins with a timed frame. */
    private NavigableMap<Integer, Optional<Timestamps>> starts(Fill fill, long owed) {
        boolean video = track.codec().isVideo();
        long free = owed == UNKNOWN && !video ? 0 : owed;
        if (!fill.breaks.isEmpty()) {
            free = Math.min(free, fill.breaks.get(0));
        }
        NavigableMap<Integer, Optional<Timestamps>> starts = new TreeMap<>();
        if (free >= 0) {
            starts.put((int) free, Optional.empty());
        }
        if (!video) {
            fill.breaks.forEach(offset -> starts.put(offset, Optional.empty()));
        }
        for (Mark mark : fill.marks) {
            if (mark.offset() >= free) {
                // In H.264 and HEVC one zero before the start code belongs to the frame (annex B, zero_byte).
                boolean zeroByte = (track.codec() == Codec.H264 || track.codec() == Codec.HEVC)
                        && mark.offset() > Math.max(free, 0)
                        && fill.bytes[mark.offset() - 1] == 0
                        && !fill.breaks.contains(mark.offset());
                starts.put(mark.offset() - (zeroByte ? 1 : 0), Optional.of(mark.stamp()));
            }
        }
        return starts.headMap(fill.bytes.length, false);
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

    /** Behind an unmended hole, a packet is open if it has room for the fill and the run that follows. */
    private long owedBefore(int index, Resumption last, int fillBytes) {
        long position = carriers.get(index).position();
        long lostPackets = 0;
        for (int i = index - 1; i >= 0; i--) {
            Carrier carrier = carriers.get(i);
            long declared;
            if (carrier.beginsPes() || carrier.pesBytes() != PesHeader.UNBOUNDED) {
                declared = carrier.pesBytes();
            } else if (carrier.sequence() == last.sequence()) {
                declared = last.owedBytes();
            } else if (carrier.link() == Carrier.Link.UNBROKEN) {
                continue;
            } else if (carrier.link() == Carrier.Link.LOSS && i > 0) {
                lostPackets += Math.max(1, Packetizer.lostBetween(carriers.get(i - 1), carrier));
                continue;
            } else {
                break;
            }
            long owed = declared - (position - carrier.position());
            if (lostPackets > 0) {
                long needed = fillBytes + bytesUpTo(nextBoundary(index, hole -> true), index);
                return owed - lostPackets * PacketWriter.PAYLOAD_BYTES / 2 >= needed ? needed : UNKNOWN;
            }
            return declared < 0 ? declared : Math.max(0, owed);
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
