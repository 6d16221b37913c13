package org.mendcast.engine.frames;

import java.util.Arrays;
import java.util.function.Consumer;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.Filler;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.es.internal.VideoUnit;
import org.mendcast.engine.frames.Chunk.Kind;

/**
 * Cuts MPEG-2, H.264 and HEVC video.
 *
 * <p>Every start code begins a chunk, and the zero bytes before it count as padding. That is enough for MPEG-2, whose
 * slices are a row of macroblocks. A slice of H.264 or HEVC is often a whole picture, and one lost packet would cost
 * all of it, so long units are cut further wherever a rolling hash of the last 32 bytes has its top ten bits clear.
 * Such a place is passed over if another lies less than 64 bytes before it. Both rules look only at nearby bytes, so a
 * receiver that lost packets cuts like everyone else again about a hundred bytes after the hole.
 */
final class VideoChunker extends Chunker {
    private static final int START_CODE_BYTES = 3;
    private static final int WINDOW_BYTES = Integer.SIZE;
    private static final int CUT_BITS = 10;
    private static final int LEAST_CUT_DISTANCE = 64;
    private static final int[] GEAR = gear();

    private final Codec codec;
    private byte[] buffer = new byte[4096];
    private int length;
    private int zeroRun;
    private int rolling;
    private int sinceCandidate = -WINDOW_BYTES;
    private boolean beginsUnit;
    private boolean beginsAtCut;
    private VideoUnit unit = VideoUnit.SLICE;
    private boolean pictureHasSlices = true;
    private long frameTicks = Chunk.NO_TIME;

    VideoChunker(Codec codec, Consumer<Chunk> sink) {
        super(sink);
        this.codec = codec;
    }

    private static int[] gear() {
        int[] table = new int[256];
        for (int value = 0; value < table.length; value++) {
            table[value] = (int) Chunk.hashOf(new byte[] {(byte) value}, 0, 1);
        }
        return table;
    }

    @Override
    void accept(byte[] bytes, int from, int to) {
        if (length >= MAX_CHUNK_BYTES) {
            cutAtLimit();
        }
        if (length + to - from + START_CODE_BYTES > buffer.length) {
            buffer = Arrays.copyOf(buffer, 2 * (length + to - from));
        }
        for (int at = takePlain(bytes, from, to); at < to; at = takePlain(bytes, at + 1, to)) {
            byte value = bytes[at];
            if (value == 1 && zeroRun >= 2) {
                beginUnit();
                continue;
            }
            rolling = (rolling << 1) + GEAR[value & 0xFF];
            sinceCandidate++;
            if (rolling >>> Integer.SIZE - CUT_BITS == 0 && value != 0 && zeroRun == 0) {
                onCandidate();
            }
            zeroRun = value == 0 ? zeroRun + 1 : 0;
            buffer[length++] = value;
        }
    }

    /** Takes bytes up to the first that may begin a start code or end a chunk, and returns its offset. Few do. */
    private int takePlain(byte[] bytes, int from, int to) {
        if (zeroRun > 0) {
            return from;
        }
        int[] gear = GEAR;
        int hash = rolling;
        int at = from;
        for (; at < to; at++) {
            int value = bytes[at] & 0xFF;
            int next = (hash << 1) + gear[value];
            if (value == 0 || next >>> Integer.SIZE - CUT_BITS == 0) {
                break;
            }
            hash = next;
        }
        rolling = hash;
        sinceCandidate += at - from;
        System.arraycopy(bytes, from, buffer, length, at - from);
        length += at - from;
        return at;
    }

    @Override
    void flush() {
        cut(zeroRun, false);
        beginsAtCut = false;
        zeroRun = 0;
        sinceCandidate = -WINDOW_BYTES;
        unit = VideoUnit.SLICE;
        pictureHasSlices = true;
        frameTicks = Chunk.NO_TIME;
    }

    private void beginUnit() {
        length -= 2;
        cut(zeroRun - 2, true);
        buffer[0] = 0;
        buffer[1] = 0;
        buffer[2] = 1;
        length = START_CODE_BYTES;
        beginsUnit = true;
        beginsAtCut = true;
        zeroRun = 0;
        rolling = 0;
        sinceCandidate = 0;
    }

    private void onCandidate() {
        if (sinceCandidate >= LEAST_CUT_DISTANCE
                && !(beginsUnit && VideoUnit.of(codec, buffer, length) == VideoUnit.FILLER)) {
            cut(0, true);
            beginsAtCut = true;
        }
        sinceCandidate = 0;
    }

    /** Keeps back two zero bytes, which may turn out to be part of a start code. */
    private void cutAtLimit() {
        int kept = Math.min(zeroRun, 2);
        length -= kept;
        cut(zeroRun - kept, false);
        beginsAtCut = false;
        Arrays.fill(buffer, 0, kept, (byte) 0);
        length = kept;
        zeroRun = kept;
    }

    private void cut(int zeros, boolean endsAtCut) {
        if (length == 0) {
            return;
        }
        int end = length - zeros;
        Timestamps stamp = null;
        if (beginsUnit) {
            unit = VideoUnit.of(codec, buffer, length);
            if (unit.mayOpenPicture()) {
                stamp = takeStamp();
                if (stamp != null || pictureHasSlices) {
                    frameTicks = stamp == null ? Chunk.NO_TIME : stamp.decodeTicks();
                }
                pictureHasSlices = false;
            }
            pictureHasSlices |= unit.isSlice();
        }
        emit(beginsAtCut && endsAtCut ? kindOfWhole(end) : Kind.FRAGMENT, buffer, 0, end, zeros, stamp, frameTicks);
        length = 0;
        beginsUnit = false;
    }

    private Kind kindOfWhole(int end) {
        if (unit == VideoUnit.FILLER) {
            return beginsUnit && Filler.isRegular(buffer, end) ? Kind.FILLER : Kind.HEADER;
        }
        return unit.isSlice() ? Kind.PAYLOAD : Kind.HEADER;
    }
}
