package org.mendcast.engine.conceal.internal;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Ac3Crc;
import org.mendcast.engine.es.internal.AudioHeader;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.LatmConfig;
import org.mendcast.engine.es.internal.Silence;

/**
 * Finds the whole audio frames that begin in a PES packet. Frames need not be aligned with PES packets, and a sync
 * word can turn up anywhere in the data after a hole. So a frame counts only with evidence: its CRC, or another header
 * right after it, or the end of a PES packet. One that is followed by a hole counts if it follows a counted frame, or
 * has the stream's format.
 */
final class AudioFramer {
    private static final int LOAS_SYNC = 0x56;

    /** Which of a header's first four bytes stay the same from frame to frame. */
    private static final int MPEG_FORMAT_MASK = 0xFFFFFD00;

    private static final int ADTS_FORMAT_MASK = 0xFFFFFFF0;

    /**
     * A frame with any substreams that belong to it.
     *
     * @param skippedBytes lost or unusable since the frame before, or since the start of the PES packet
     */
    record Frame(int from, int to, double durationTicks, int skippedBytes) {}

    /** The payloads of neighbouring PES packets, of which the first is examined. */
    static final class Window {
        final byte[] bytes;
        final int firstEnd;
        private final List<PesUnit.Hole> holes = new ArrayList<>();
        private final BitSet ends = new BitSet();
        private final boolean firstVerified;
        private final boolean mayGrow;

        /** @param last nothing will follow these */
        Window(List<PesUnit> units, boolean last) {
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            boolean shortened = false;
            for (PesUnit unit : units) {
                int start = all.size();
                if (start > 0 && (unit.afterLoss() || shortened)) {
                    holes.add(new PesUnit.Hole(start, 0));
                }
                unit.holes().forEach(hole -> holes.add(new PesUnit.Hole(start + hole.offset(), hole.lostBytes())));
                all.writeBytes(unit.payload());
                shortened = unit.shortened();
                ends.set(all.size(), unit.ended());
            }
            bytes = all.toByteArray();
            firstEnd = units.get(0).payload().length;
            firstVerified = units.get(0).isIntact() && units.get(0).lengthHolds();
            mayGrow = !last;
        }

        /** Where the unbroken run of bytes from an index ends. */
        int runEnd(int at) {
            for (PesUnit.Hole hole : holes) {
                if (hole.offset() > at) {
                    return hole.offset();
                }
            }
            return bytes.length;
        }

        int lostBytesAt(int at) {
            int lost = 0;
            for (PesUnit.Hole hole : holes) {
                lost += hole.offset() == at ? hole.lostBytes() : 0;
            }
            return lost;
        }
    }

    private final Codec codec;
    private @Nullable LatmConfig config;
    private @Nullable LatmConfig latestConfig;
    private byte[] latest = {};
    private int latestParts = 1;
    private boolean starved;

    AudioFramer(Codec codec) {
        this.codec = codec;
    }

    boolean hasFoundAny() {
        return latest.length > 0;
    }

    /** The size of the latest frame, or else of the given one. */
    int usualBytes(Frame frame) {
        return hasFoundAny() ? latest.length : frame.to() - frame.from();
    }

    void onSent(Window window, Frame frame) {
        latest = Arrays.copyOfRange(window.bytes, frame.from(), frame.to());
        latestConfig = config;
    }

    /** A silent frame like the latest that was sent; null if there is none, or it cannot be written. */
    byte @Nullable [] silence() {
        return hasFoundAny() ? Silence.like(codec, latest, latest[0] == LOAS_SYNC ? latestConfig : null) : null;
    }

    /** Frames that rely on an earlier configuration are of no use until the next. */
    void onSourceChange() {
        config = null;
    }

    boolean startsWithHeader(Window window) {
        return header(window, 0, window.runEnd(0)) != null;
    }

    /**
     * @param expected a frame should begin at {@code from}
     * @return null if that cannot be told before more has come
     */
    @Nullable
    List<Frame> find(Window window, int from, boolean expected) {
        List<Frame> frames = new ArrayList<>();
        LatmConfig configBefore = config;
        boolean inStep = expected;
        int skipped = 0;
        starved = false;
        for (int at = from; at < window.firstEnd; ) {
            int lost = window.lostBytesAt(at);
            skipped += lost;
            Frame frame = frameAt(window, at, inStep && lost == 0, skipped);
            if (starved) {
                config = configBefore;
                return null;
            }
            inStep = frame != null;
            if (frame == null) {
                at++;
                skipped++;
            } else {
                at = frame.to();
                skipped = frame.durationTicks() > 0 ? 0 : skipped + at - frame.from();
                frames.addAll(frame.durationTicks() > 0 ? List.of(frame) : List.of());
            }
        }
        return frames;
    }

    /** A frame of no duration is whole, but cannot be decoded. */
    private @Nullable Frame frameAt(Window window, int at, boolean inStep, int skipped) {
        int runEnd = window.runEnd(at);
        boolean open = window.mayGrow && runEnd == window.bytes.length;
        AudioHeader header = header(window, at, runEnd);
        int end = header == null ? at + AudioHeader.BYTES : at + header.frameBytes();
        if (header == null || end > runEnd || header.samples() == 0) {
            starved = open && end > runEnd && (header != null || inStep);
            return null;
        }
        AudioHeader next = header(window, end, runEnd);
        if (codec == Codec.AC3) {
            return withSubstreams(window, new Frame(at, end, header.durationTicks(), skipped), runEnd, open);
        }
        boolean cutOff = end + AudioHeader.BYTES > runEnd;
        boolean loas = window.bytes[at] == LOAS_SYNC;
        boolean familiar = inStep || (!loas && hasFoundAny() && haveOneFormat(window.bytes, at, latest, 0));
        boolean proven = next != null
                ? familiar || loas || haveOneFormat(window.bytes, at, window.bytes, end)
                : window.ends.get(end) && (familiar || loas);
        if (!proven && !(cutOff ? familiar && !open : inStep && window.firstVerified && end <= window.firstEnd)) {
            starved = cutOff && open;
            return null;
        }
        if (header.sampleRate() > 0) {
            return new Frame(at, end, header.durationTicks(), skipped);
        }
        LatmConfig own = LatmConfig.read(window.bytes, at, end);
        config = own != null ? own : config;
        return new Frame(at, end, config == null ? 0 : config.header(end - at).durationTicks(), skipped);
    }

    /** E-AC-3 may follow a frame with others that add channels or programs (ATSC A/52, E.2.8). */
    private @Nullable Frame withSubstreams(Window window, Frame first, int runEnd, boolean open) {
        if (!Ac3Crc.holds(window.bytes, first.from(), first.to())) {
            return null;
        }
        int end = first.to();
        int parts = 1;
        AudioHeader next = header(window, end, runEnd);
        for (; next != null && next.samples() == 0; next = header(window, end, runEnd)) {
            if (end + next.frameBytes() > runEnd || !Ac3Crc.holds(window.bytes, end, end + next.frameBytes())) {
                starved = open && end + next.frameBytes() > runEnd;
                return null;
            }
            end += next.frameBytes();
            parts++;
        }
        if (parts < latestParts && next == null && !window.ends.get(end)) {
            starved = open;
            return null;
        }
        latestParts = parts;
        return new Frame(first.from(), end, first.durationTicks(), first.skippedBytes());
    }

    private @Nullable AudioHeader header(Window window, int at, int runEnd) {
        return at + AudioHeader.BYTES <= runEnd ? AudioHeader.read(codec, window.bytes, at) : null;
    }

    private boolean haveOneFormat(byte[] bytes, int at, byte[] others, int otherAt) {
        int mask = codec == Codec.MPEG_AUDIO ? MPEG_FORMAT_MASK : ADTS_FORMAT_MASK;
        return ((ByteBuffer.wrap(bytes).getInt(at) ^ ByteBuffer.wrap(others).getInt(otherAt)) & mask) == 0;
    }
}
