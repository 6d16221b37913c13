package org.mendcast.engine.ts;

import java.io.IOException;
import java.io.InputStream;

/**
 * Cuts a byte stream of 188-, 192- or 204-byte packets into 188-byte packets, with the same result in any chunking.
 * The latest packet is held until the next one begins, so call {@link #finish} when the input ends.
 */
public final class PacketFramer {
    /*
     * One byte in 256 looks like a sync byte, so a packet is believed for the company it keeps. Five sync bytes at one
     * stride are enough anywhere. Fewer will do with other evidence: the run touches an end of the input, lies on the
     * grid that was just lost, or bears PIDs seen before. Some false syncs repeat as steadily as true ones (the low
     * byte of PID 0x147, the top of an M2TS time stamp), so overlapping runs compete on how sensible their headers are.
     *
     * When no sync byte follows a packet, either junk follows it or it was cut short. It was cut short if the next run
     * begins inside it, and only then is it dropped.
     */
    private static final int[] STRIDES = {188, 192, 204};
    private static final int LONGEST_STRIDE = 204;
    private static final int M2TS_PREFIX_BYTES = 4;
    private static final int CONVINCING_RUN = 5;
    private static final int LOOKAHEAD_BYTES = (CONVINCING_RUN + 1) * LONGEST_STRIDE;
    private static final int BUFFER_BYTES = 32 * 1024;

    /** Enough that a file takes few reads, and little enough to stay in the processor's cache. */
    private static final int FILE_BUFFER_BYTES = 128 * 1024;

    /** Takes packets that follow one another at a stride. The bytes belong to the caller again when it returns. */
    @FunctionalInterface
    public interface RunSink {
        void onPackets(byte[] bytes, int offset, int count, int stride);
    }

    private final RunSink sink;
    private final byte[] buffer;
    private final boolean[] knownPids = new boolean[TsPacket.PID_COUNT];
    private int position;
    private int end;
    private long bufferOrigin;
    private long lastPacketOrigin;
    private int stride;
    private boolean locked;
    private long packets;
    private long skippedBytes;

    public PacketFramer(PacketSink sink) {
        this(BUFFER_BYTES, (bytes, offset, count, stride) -> {
            for (int n = 0; n < count; n++) {
                sink.onPacket(bytes, offset + n * stride);
            }
        });
    }

    private PacketFramer(int bufferBytes, RunSink sink) {
        this.sink = sink;
        buffer = new byte[bufferBytes];
    }

    /** A framer for input that comes as fast as it is {@linkplain #readFrom read}. */
    public static PacketFramer forFile(RunSink sink) {
        return new PacketFramer(FILE_BUFFER_BYTES, sink);
    }

    /** Reads once, and returns how many bytes came. At the end of the input it finishes, and returns -1. */
    public int readFrom(InputStream input) throws IOException {
        int room = makeRoom();
        int count = input.read(buffer, end, room);
        if (count < 0) {
            finish();
        } else {
            end += count;
            drain(false);
        }
        return count;
    }

    public void accept(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            int count = Math.min(length - done, makeRoom());
            System.arraycopy(bytes, offset + done, buffer, end, count);
            end += count;
            done += count;
            drain(false);
        }
    }

    /**
     * Delivers the latest packet now if the input so far ends with it. A live stream needs that: when the signal
     * stops, the last packet would otherwise wait for its return, and seem to belong there.
     */
    public void flushWholePacket() {
        if (locked && end - position == stride && buffer[position] == TsPacket.SYNC_BYTE) {
            deliver(1, stride);
        }
    }

    /** Delivers the packets still held. The framer may then be given another input. */
    public void finish() {
        drain(true);
        skippedBytes += end - position;
        position = 0;
        end = 0;
        bufferOrigin = 0;
        lastPacketOrigin = 0;
        locked = false;
    }

    public long packets() {
        return packets;
    }

    /** Bytes passed over in search of a packet. */
    public long skippedBytes() {
        return skippedBytes;
    }

    private int makeRoom() {
        if (end == buffer.length) {
            System.arraycopy(buffer, position, buffer, 0, end - position);
            bufferOrigin += position;
            end -= position;
            position = 0;
        }
        return buffer.length - end;
    }

    private void drain(boolean atEnd) {
        if (locked && position < end && buffer[position] != TsPacket.SYNC_BYTE) {
            locked = false;
        }
        while (locked || hunt(atEnd)) {
            int count = countFollowed();
            if (count > 0) {
                deliver(count, stride);
            }
            if (!atEnd && end - position < LOOKAHEAD_BYTES) {
                return;
            }
            locked = false;
            if (end - position >= TsPacket.SIZE && (end - position <= stride || looksReal(position)) && !isCutShort()) {
                deliver(1, end - position <= stride ? end - position : TsPacket.SIZE);
            } else {
                position++;
                skippedBytes++;
            }
        }
    }

    /** How many packets from the position on have a sync byte after them. */
    private int countFollowed() {
        int count = 0;
        for (int at = position + stride; at < end && buffer[at] == TsPacket.SYNC_BYTE; at += stride) {
            count++;
        }
        return count;
    }

    private void deliver(int count, int advance) {
        int start = position;
        position += count * advance;
        packets += count;
        lastPacketOrigin = bufferOrigin + position - advance;
        notePids(start, position, advance);
        sink.onPackets(buffer, start, count, stride);
    }

    private void notePids(int from, int to, int step) {
        for (int at = from; at < to; at += step) {
            if (!TsPacket.isFlagged(buffer, at)) {
                knownPids[TsPacket.pid(buffer, at)] = true;
            }
        }
    }

    /** Junk may hold a sync byte just where one is due, so the headers at the edges of a run have to look real. */
    private boolean looksReal(int start) {
        return isKnown(start) || (isSensible(start) && !TsPacket.isScrambled(buffer, start));
    }

    private boolean isCutShort() {
        boolean onlyNextSyncByteIsBad = run(position + 2 * stride, stride) >= 2;
        if (onlyNextSyncByteIsBad) {
            return false;
        }
        for (int start = position + 1; start < position + TsPacket.SIZE; start++) {
            int run = run(start, stride);
            if ((run == CONVINCING_RUN && (packets == 0 || hasKnownPid(start)))
                    || (run >= 2 && isKnown(start) && isKnown(start + stride))
                    || (run == 1 && start + stride == end && isKnown(start))) {
                return true;
            }
        }
        return false;
    }

    private boolean hunt(boolean atEnd) {
        int last = end - (atEnd ? TsPacket.SIZE : LOOKAHEAD_BYTES);
        for (; position <= last; position++, skippedBytes++) {
            if (buffer[position] != TsPacket.SYNC_BYTE) {
                continue;
            }
            int found = believableStride(atEnd);
            if (found != 0 && !hasBetterRival(found)) {
                stride = found;
                locked = true;
                return true;
            }
        }
        return false;
    }

    private int believableStride(boolean atEnd) {
        int best = stride == 0 ? TsPacket.SIZE : stride;
        for (int candidate : STRIDES) {
            if (sense(position, candidate) > sense(position, best) && (stride == 0 || run(position, candidate) > 2)) {
                best = candidate;
            }
        }
        int run = run(position, best);
        long origin = bufferOrigin + position;
        boolean opensInput = origin == 0 || origin == M2TS_PREFIX_BYTES;
        boolean closesInput = atEnd && end - position - (run - 1) * best < LONGEST_STRIDE + TsPacket.HEADER_SIZE;
        boolean onLostGrid = best == stride && isOnLostGrid(position);
        boolean believable = (run == CONVINCING_RUN && (packets == 0 || onLostGrid || looksReal(position)))
                || (opensInput && (run >= 2 || closesInput))
                || (closesInput && run >= 3)
                || (closesInput && run == 2 && origin < best)
                || (isKnown(position) && (onLostGrid || closesInput || (run >= 2 && isKnown(position + best))));
        return believable && sense(position, best) > 0 ? best : 0;
    }

    private boolean hasBetterRival(int candidateStride) {
        if (candidateStride == stride && isOnLostGrid(position) && isKnown(position)) {
            return false;
        }
        int own = sense(position, candidateStride);
        for (int start = position + 1; start < position + TsPacket.SIZE; start++) {
            int run = run(start, candidateStride);
            if ((run == CONVINCING_RUN && sense(start, candidateStride) > own)
                    || (run > 0 && isOnLostGrid(start) && isKnown(start) && !isKnown(position))) {
                return true;
            }
        }
        return false;
    }

    /** How many packet headers follow one another from {@code start}, up to a convincing number. */
    private int run(int start, int step) {
        int count = 0;
        for (int at = start; count < CONVINCING_RUN && at + TsPacket.HEADER_SIZE <= end; at += step) {
            if (buffer[at] != TsPacket.SYNC_BYTE) {
                break;
            }
            count++;
        }
        return count;
    }

    /** Scores a run: a point for each header that could be real, and more for each counter that follows another. */
    private int sense(int start, int step) {
        int score = 0;
        int limit = start + run(start, step) * step;
        for (int at = start; at < limit; at += step) {
            if (TsPacket.isFlagged(buffer, at)) {
                score++;
            } else if (isSensible(at)) {
                score += isKnown(at) ? 3 : 2;
                for (int earlier = start; earlier < at; earlier += step) {
                    if (TsPacket.pid(buffer, earlier) == TsPacket.pid(buffer, at)
                            && (TsPacket.counter(buffer, earlier) + 1 & 0x0F) == TsPacket.counter(buffer, at)) {
                        score += 4;
                    }
                }
            }
        }
        return score;
    }

    private boolean isSensible(int start) {
        return !TsPacket.isFlagged(buffer, start)
                && (TsPacket.hasPayload(buffer, start) || TsPacket.hasAdaptationField(buffer, start));
    }

    private boolean isOnLostGrid(int start) {
        return stride != 0 && (bufferOrigin + start - lastPacketOrigin) % stride == 0;
    }

    private boolean hasKnownPid(int runStart) {
        for (int i = 0; i < CONVINCING_RUN; i++) {
            if (isKnown(runStart + i * stride)) {
                return true;
            }
        }
        return false;
    }

    private boolean isKnown(int start) {
        return !TsPacket.isFlagged(buffer, start) && knownPids[TsPacket.pid(buffer, start)];
    }
}
