package org.mendcast.engine.frames;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.AudioHeader;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.LatmConfig;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Chunk.Kind;

/**
 * Cuts audio into its frames. Multiplexers put different numbers of frames in a PES packet and time only the first,
 * so the others are timed by counting samples, for as long as one frame follows another without a break.
 */
final class AudioChunker extends Chunker {
    private final Codec codec;
    private byte[] buffer = new byte[4096];
    private int start;
    private int end;

    /** The bytes from {@link #start} up to here begin no frame. */
    private int scan;

    private boolean inStep;
    private long pesPosition = -1;
    private @Nullable AudioHeader latmTiming;
    private @Nullable Timestamps origin;
    private double ticksSinceOrigin;

    AudioChunker(Codec codec, Consumer<Chunk> sink) {
        super(sink);
        this.codec = codec;
    }

    @Override
    void onPesStart(long startPosition, @Nullable Timestamps stamp) {
        super.onPesStart(startPosition, stamp);
        pesPosition = startPosition;
    }

    @Override
    void accept(byte[] bytes, int from, int to) {
        makeRoom(to - from);
        System.arraycopy(bytes, from, buffer, end, to - from);
        end += to - from;
        while (end - scan >= AudioHeader.BYTES) {
            AudioHeader header = AudioHeader.read(codec, buffer, scan);
            if (header == null) {
                skipByte();
                continue;
            }
            // A sync word can occur by chance inside a frame, so one that is not expected must lead to another.
            boolean expected = isExpected();
            int next = scan + header.frameBytes();
            if (next + (expected ? 0 : AudioHeader.BYTES) > end) {
                return;
            }
            if (expected || buffer[next] == 0 || AudioHeader.read(codec, buffer, next) != null) {
                emitSkipped();
                emitFrame(header);
            } else {
                skipByte();
            }
        }
    }

    @Override
    void flush() {
        while (inStep && scan < end && buffer[scan] == 0) {
            scan++;
        }
        boolean beginsFrame = isExpected();
        emitSkipped();
        if (end > start) {
            Timestamps stamp = beginsFrame ? timeCutFrame() : null;
            emit(Kind.FRAGMENT, buffer, start, end, 0, stamp, Chunk.NO_TIME);
        }
        start = 0;
        scan = 0;
        end = 0;
        pesPosition = -1;
        loseStep();
    }

    @Override
    double durationTicks(byte[] bytes, int at) {
        AudioHeader header = at + AudioHeader.BYTES <= bytes.length ? AudioHeader.read(codec, bytes, at) : null;
        AudioHeader timing = header != null && header.sampleRate() == 0 ? latmTiming : header;
        return timing == null ? 0 : timing.durationTicks();
    }

    private @Nullable Timestamps timeCutFrame() {
        return durationTicks(Arrays.copyOfRange(buffer, start, end), 0) > 0 ? time(null) : takeStamp();
    }

    private boolean isExpected() {
        return inStep || position() + scan - start == pesPosition;
    }

    private void skipByte() {
        if (buffer[scan++] != 0) {
            loseStep();
        }
        if (scan - start >= MAX_CHUNK_BYTES) {
            emitSkipped();
        }
    }

    private void loseStep() {
        inStep = false;
        origin = null;
    }

    private void emitSkipped() {
        if (scan > start && inStep) {
            emit(Kind.FILLER, buffer, start, start, scan - start, null, Chunk.NO_TIME);
        } else if (scan > start) {
            emit(Kind.FRAGMENT, buffer, start, scan, 0, null, Chunk.NO_TIME);
        }
        start = scan;
    }

    private void emitFrame(AudioHeader header) {
        scan += header.frameBytes();
        Timestamps stamp = header.samples() == 0 ? null : time(header.sampleRate() == 0 ? latmTiming() : header);
        emit(Kind.PAYLOAD, buffer, start, scan, 0, stamp, stamp == null ? Chunk.NO_TIME : stamp.decodeTicks());
        start = scan;
        inStep = true;
    }

    private @Nullable AudioHeader latmTiming() {
        LatmConfig configured = LatmConfig.read(buffer, start, scan);
        if (configured != null) {
            latmTiming = configured.header(scan - start);
        }
        return latmTiming;
    }

    private @Nullable Timestamps time(@Nullable AudioHeader timing) {
        Timestamps given = takeStamp();
        if (given != null) {
            origin = given;
            ticksSinceOrigin = 0;
        }
        Timestamps stamp = origin == null ? null : origin.shifted(Math.round(ticksSinceOrigin));
        if (timing == null) {
            origin = null;
        } else {
            ticksSinceOrigin += timing.durationTicks();
        }
        return stamp;
    }

    private void makeRoom(int bytes) {
        if (end + bytes > buffer.length) {
            System.arraycopy(buffer, start, buffer, 0, end - start);
            end -= start;
            scan -= start;
            start = 0;
            if (end + bytes > buffer.length) {
                buffer = Arrays.copyOf(buffer, 2 * (end + bytes));
            }
        }
    }
}
