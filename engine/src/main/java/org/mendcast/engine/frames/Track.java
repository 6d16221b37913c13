package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.Continuity;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Carrier.Link;
import org.mendcast.engine.ts.TsPacket;

/**
 * The recent past of one elementary stream as it was received: its chunks, and the packets that brought them. Its owner
 * bounds it with {@link #forgetBefore}.
 */
final class Track {
    /** What a chunk and a logged packet cost in memory beyond their bytes, roughly. */
    private static final int CHUNK_OVERHEAD_BYTES = 96;

    private static final int CARRIER_BYTES = 24;

    private enum Reading {
        HEADER,
        PAYLOAD,
        /** Scrambled, or no PES packet: nothing counts until the next one begins. */
        NOTHING
    }

    private final int pid;
    private final Codec codec;
    private final Chunker chunker;
    private final Continuity continuity = new Continuity();
    private final List<Chunk> chunks = new ArrayList<>();
    private final CarrierLog carriers = new CarrierLog();
    private final byte[] header = new byte[PesHeader.MAX_BYTES];
    private Reading reading = Reading.NOTHING;
    private int headerBytes;
    private boolean randomAccess;
    private int streamId;
    private long position;

    Track(int pid, Codec codec) {
        this.pid = pid;
        this.codec = codec;
        this.chunker = Chunker.of(codec, chunks::add);
    }

    /** Takes the next packet of this PID, whose array must not change afterwards. */
    void accept(byte[] bytes, int offset, long sequence) {
        Continuity.Step step = continuity.accept(bytes, offset);
        if (step == Continuity.Step.NOTHING_NEW) {
            return;
        }
        boolean beginsPes = TsPacket.startsPayloadUnit(bytes, offset);
        if (TsPacket.isScrambled(bytes, offset)) {
            stopReading();
            return;
        }
        Link link = link(step, beginsPes);
        if (link != Link.UNBROKEN) {
            stopReading();
        }
        if (beginsPes) {
            reading = Reading.HEADER;
            headerBytes = 0;
            randomAccess = TsPacket.signalsRandomAccess(bytes, offset);
        } else if (link == Link.LOSS) {
            reading = Reading.PAYLOAD;
        }
        int end = offset + TsPacket.SIZE;
        int from = offset + TsPacket.payloadStart(bytes, offset);
        boolean hasHeader = reading == Reading.HEADER;
        if (hasHeader) {
            from = readHeader(bytes, from, end);
        }
        if (reading == Reading.NOTHING) {
            return;
        }
        chunker.accept(bytes, from, end);
        position += end - from;
        int pesBytes = hasHeader && reading == Reading.PAYLOAD ? PesHeader.payloadBytes(header) : PesHeader.UNBOUNDED;
        carriers.add(sequence, position, end - from, TsPacket.counter(bytes, offset), link, beginsPes, pesBytes);
    }

    /** Cuts what is left when the stream ends. */
    void finish() {
        chunker.flush();
    }

    int pid() {
        return pid;
    }

    Codec codec() {
        return codec;
    }

    /** The stream_id of the latest PES packet. */
    int streamId() {
        return streamId;
    }

    /** How many bytes of the stream have been received. */
    long position() {
        return position;
    }

    /** A view, oldest first. Indexes hold until {@link #forgetBefore}. */
    List<Chunk> chunks() {
        return Collections.unmodifiableList(chunks);
    }

    CarrierLog carriers() {
        return carriers;
    }

    /** The chunk that holds this byte, or the first after it; the number of chunks if there is none. */
    int indexOfByte(long bytePosition) {
        int low = 0;
        int high = chunks.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (chunks.get(middle).end() > bytePosition) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** How long a frame of this track's sound lasts; 0 if it only adds channels, or if none begins here. */
    double durationTicks(byte[] bytes, int at) {
        return chunker.durationTicks(bytes, at);
    }

    /**
     * The time of the first frame of sound to begin from this byte on, counted back from the next that has a stamp.
     * Null if anything but whole frames lies between the two.
     */
    @Nullable
    Timestamps countBackTo(long bytePosition) {
        int first = indexOfByte(bytePosition);
        double ticks = 0;
        for (int i = first; i < chunks.size(); i++) {
            Chunk chunk = chunks.get(i);
            Timestamps stamp = chunk.stamp();
            if (stamp != null) {
                return stamp.shifted(-Math.round(ticks));
            }
            if (chunk.kind() == Chunk.Kind.HOLE || (chunk.kind() == Chunk.Kind.FRAGMENT && i > first)) {
                break;
            }
            ticks += chunk.kind() == Chunk.Kind.PAYLOAD ? durationTicks(chunk.content(), 0) : 0;
        }
        return null;
    }

    /** The same time, counted on from the frame before, which may be cut short. Null if that has no stamp. */
    @Nullable
    Timestamps countOnTo(long bytePosition) {
        Chunk last = null;
        for (int i = Math.min(chunks.size() - 1, indexOfByte(bytePosition - 1)); i >= 0 && last == null; i--) {
            Chunk chunk = chunks.get(i);
            boolean addsChannels = chunk.kind() == Chunk.Kind.PAYLOAD && durationTicks(chunk.content(), 0) == 0;
            last = addsChannels || chunk.kind() == Chunk.Kind.FILLER ? null : chunk;
        }
        Timestamps stamp = last == null ? null : last.stamp();
        double ticks = last == null ? 0 : durationTicks(last.content(), 0);
        return stamp == null || ticks == 0 ? null : stamp.shifted(Math.round(ticks));
    }

    /** Copies bytes for another household, and marks their chunks. Empty unless all of them are still held. */
    byte[] giveAway(long from, int length) {
        int first = indexOfByte(from);
        if (first == chunks.size()
                || chunks.get(first).position() > from
                || chunks.get(chunks.size() - 1).end() - from < length) {
            return new byte[0];
        }
        byte[] copy = new byte[length];
        for (int i = first; i < chunks.size() && chunks.get(i).position() < from + length; i++) {
            Chunk chunk = chunks.get(i);
            long start = Math.max(from, chunk.position());
            int count = (int) (Math.min(from + length, chunk.position() + chunk.content().length) - start);
            if (count > 0) {
                System.arraycopy(chunk.content(), (int) (start - chunk.position()), copy, (int) (start - from), count);
                chunk.giveAway();
            }
        }
        return copy;
    }

    /** Drops what packets before this sequence number brought. */
    void forgetBefore(long sequence) {
        int kept = carriers.indexOfSequence(sequence);
        long keptPosition =
                kept == carriers.size() ? position : carriers.get(kept).position();
        carriers.dropFirst(kept);
        chunks.subList(0, indexOfByte(keptPosition)).clear();
    }

    long memoryBytes() {
        long content = chunks.isEmpty() ? 0 : position - chunks.get(0).position();
        return content + (long) chunks.size() * CHUNK_OVERHEAD_BYTES + (long) carriers.size() * CARRIER_BYTES;
    }

    private Link link(Continuity.Step step, boolean beginsPes) {
        if (reading == Reading.NOTHING || step == Continuity.Step.RESTART) {
            return Link.BREAK;
        }
        if (reading == Reading.HEADER) {
            return step == Continuity.Step.LOSS || beginsPes ? Link.BREAK : Link.UNBROKEN;
        }
        return step == Continuity.Step.LOSS ? Link.LOSS : Link.UNBROKEN;
    }

    private void stopReading() {
        if (reading != Reading.NOTHING) {
            chunker.onHole();
            reading = Reading.NOTHING;
        }
    }

    /** A header may be spread over several packets. Returns where the payload begins. */
    private int readHeader(byte[] bytes, int from, int end) {
        int at = from;
        while (at < end && reading == Reading.HEADER) {
            header[headerBytes++] = bytes[at++];
            if (headerBytes == PesHeader.FIXED_BYTES && !PesHeader.isClear(header)) {
                stopReading();
            } else if (headerBytes >= PesHeader.FIXED_BYTES && headerBytes == PesHeader.length(header)) {
                reading = Reading.PAYLOAD;
                streamId = PesHeader.streamId(header);
                chunker.onPesStart(position, PesHeader.stamp(header, randomAccess));
            }
        }
        return at;
    }
}
