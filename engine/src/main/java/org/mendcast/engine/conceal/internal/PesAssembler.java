package org.mendcast.engine.conceal.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Continuity;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Gathers one PID's packets into PES packets, and notes where bytes are missing (ISO/IEC 13818-1, 2.4.3.6). */
final class PesAssembler {
    /** A longer PES packet is cut there, as by a loss. A picture of 4K HEVC stays under a quarter of it. */
    private static final int MAX_PACKETS = 32_768;

    /** What sixteen packets carry at the least. Some encoders declare the length of a picture wrongly by less. */
    private static final int SIXTEEN_PACKETS_BYTES = 16 * 160;

    /** Stamps come at least every 700 ms (2.7.4), which is fewer pictures than this. */
    private static final int MAX_CONTINUATIONS = 64;

    /** A picture that is to be shown this long after it is decoded has a garbled stamp. */
    private static final long LONGEST_DELAY_TICKS = Clock90kHz.fromMillis(5000);

    private static final int UNKNOWN = Integer.MIN_VALUE;
    private static final int FIRST_CAPACITY = 32;

    interface Listener {
        /** @param next the stamp, as broadcast, of the PES packet that ended this one; null if none did */
        void onUnit(PesUnit unit, @Nullable Timestamps next, boolean lossBeforeNext);

        /** Returns what to add to a stamp, to put it on the viewer's time line. */
        long offsetFor(Timestamps stamp, boolean afterLoss);

        boolean hasJumped();
    }

    private final Listener listener;
    private final ConcealmentCounts counts;
    private final boolean video;
    private final List<PesUnit.Hole> holes = new ArrayList<>();
    private Continuity continuity = new Continuity();
    private byte[] packets = new byte[FIRST_CAPACITY * TsPacket.SIZE];
    private byte[] payload = new byte[FIRST_CAPACITY * TsPacket.SIZE];
    private long[] places = new long[FIRST_CAPACITY];
    private int count;
    private int continuations;
    private int payloadBytes;
    private int streamId;
    private @Nullable Timestamps stamp;
    private int declaredBytesLeft;
    private boolean afterLoss;
    private boolean afterJump;
    private boolean inPadding;
    private boolean lossPending = true;
    private boolean previousCutShort;
    private boolean latestStuffed;
    private boolean stuffsWithinPackets;

    /** @param video a PES packet with no stamp continues the one before, and a declared length ends nothing */
    PesAssembler(Listener listener, boolean video, ConcealmentCounts counts) {
        this.listener = listener;
        this.video = video;
        this.counts = counts;
    }

    /** The place of the first packet that it holds. */
    long firstPlace() {
        return count == 0 ? Long.MAX_VALUE : places[0];
    }

    /**
     * Returns whether the packet is padding, which belongs to no PES packet of the track.
     *
     * @param suspect packets may be missing before this one, though the counter runs on
     */
    boolean onPacket(byte[] bytes, int offset, long place, boolean suspect) {
        Continuity.Step step = continuity.accept(bytes, offset);
        if (step == Continuity.Step.NOTHING_NEW) {
            return false;
        }
        if (step != Continuity.Step.NEXT || suspect) {
            onLoss(continuity.lostPackets() == 0 ? 16 : continuity.lostPackets());
        }
        boolean starts = TsPacket.startsPayloadUnit(bytes, offset);
        inPadding = starts ? PesHeader.beginsPadding(bytes, offset) : inPadding;
        byte[] header = starts ? PesHeader.in(bytes, offset) : null;
        Timestamps own = header == null ? null : PesHeader.stamp(header, TsPacket.signalsRandomAccess(bytes, offset));
        if (own != null && Math.abs(Clock90kHz.between(own.decodeTicks(), own.presentTicks())) > LONGEST_DELAY_TICKS) {
            onLoss(1);
        } else if (!inPadding) {
            add(bytes, offset, place, header, own);
        }
        return inPadding;
    }

    private void add(byte[] bytes, int offset, long place, byte @Nullable [] header, @Nullable Timestamps own) {
        boolean starts = TsPacket.startsPayloadUnit(bytes, offset);
        boolean continues = video && header != null && own == null && count > 0 && stamp != null;
        continuations = !starts ? continuations : continues ? continuations + 1 : 0;
        if (starts && (!continues || continuations > MAX_CONTINUATIONS)) {
            close(!lossPending, own);
        } else if (count == MAX_PACKETS) {
            counts.count(ConcealmentCounts.Limit.PES_SIZE);
            flush();
        }
        long offsetTicks = 0;
        if (count == 0) {
            offsetTicks = open(header, own);
        } else if (!lossPending) {
            stuffsWithinPackets |= latestStuffed;
        }
        if (header != null) {
            int declared = PesHeader.payloadBytes(header);
            declaredBytesLeft = declared == PesHeader.UNBOUNDED ? UNKNOWN : declared;
        }
        lossPending = false;
        append(bytes, offset, place, header == null ? 0 : header.length, offsetTicks);
        if (!video && declaredBytesLeft != UNKNOWN && declaredBytesLeft <= 0 && holes.isEmpty()) {
            close(true, null);
        }
    }

    /** No more of the open PES packet will come. */
    void flush() {
        close(!lossPending && hasEnded(), null);
        lossPending = true;
    }

    /** The next packet's counter has nothing to do with the last. */
    void restart() {
        flush();
        continuity = new Continuity();
    }

    /** One that has holes stays open, since the next stamp will tell whether they swallowed other pictures. */
    private void onLoss(int lostPackets) {
        inPadding = false;
        if (count > 0 && holes.isEmpty() && hasEnded()) {
            close(true, null);
        } else if (count > 0) {
            holes.add(new PesUnit.Hole(payloadBytes, lostPackets * PacketWriter.PAYLOAD_BYTES));
        }
        lossPending = true;
    }

    /** Most multiplexers stuff only a PES packet's last transport packet. */
    private boolean hasEnded() {
        return declaredBytesLeft != UNKNOWN && holes.isEmpty()
                ? declaredBytesLeft == 0
                : latestStuffed && !stuffsWithinPackets;
    }

    private long open(byte @Nullable [] header, @Nullable Timestamps own) {
        afterLoss = lossPending;
        long offsetTicks = own == null ? 0 : listener.offsetFor(own, lossPending || previousCutShort);
        afterJump = own != null && listener.hasJumped();
        streamId = header == null ? PesUnit.HEADLESS : PesHeader.streamId(header);
        declaredBytesLeft = UNKNOWN;
        stamp = null;
        if (own != null) {
            long decodeTicks = own.decodeTicks() + offsetTicks;
            long delayTicks = Math.max(0, Clock90kHz.between(own.decodeTicks(), own.presentTicks()));
            stamp = new Timestamps(decodeTicks, decodeTicks + delayTicks, own.randomAccess());
            previousCutShort = false;
        }
        return offsetTicks;
    }

    private void append(byte[] bytes, int offset, long place, int headerBytes, long offsetTicks) {
        if (count == places.length) {
            places = Arrays.copyOf(places, 2 * count);
            packets = Arrays.copyOf(packets, 2 * packets.length);
            payload = Arrays.copyOf(payload, 2 * payload.length);
        }
        System.arraycopy(bytes, offset, packets, count * TsPacket.SIZE, TsPacket.SIZE);
        if (Clock90kHz.wrap(offsetTicks) != 0) {
            PesHeader.shift(packets, count * TsPacket.SIZE, offsetTicks);
        }
        places[count++] = place;
        int from = TsPacket.payloadStart(bytes, offset) + headerBytes;
        System.arraycopy(bytes, offset + from, payload, payloadBytes, TsPacket.SIZE - from);
        payloadBytes += TsPacket.SIZE - from;
        declaredBytesLeft -= declaredBytesLeft == UNKNOWN ? 0 : TsPacket.SIZE - from;
        latestStuffed = isStuffed(bytes, offset);
    }

    /** Whether the adaptation field is longer than its flags call for (2.4.3.4). */
    private static boolean isStuffed(byte[] bytes, int offset) {
        if (!TsPacket.hasAdaptationField(bytes, offset)) {
            return false;
        }
        int length = bytes[offset + TsPacket.HEADER_SIZE] & 0xFF;
        int flags = length == 0 ? 0 : bytes[offset + TsPacket.HEADER_SIZE + 1] & 0xFF;
        return flags == 0 || ((flags & 0x0F) == 0 && length > (TsPacket.hasPcr(bytes, offset) ? 7 : 1));
    }

    private void close(boolean ended, @Nullable Timestamps next) {
        if (count == 0) {
            return;
        }
        boolean measurable = declaredBytesLeft != UNKNOWN && holes.isEmpty();
        PesUnit unit = new PesUnit(
                Arrays.copyOf(packets, count * TsPacket.SIZE),
                Arrays.copyOf(places, count),
                Arrays.copyOf(payload, payloadBytes),
                streamId,
                stamp,
                List.copyOf(holes),
                afterLoss,
                afterJump,
                ended,
                measurable && declaredBytesLeft == 0,
                measurable && ended && declaredBytesLeft >= (video ? SIXTEEN_PACKETS_BYTES : 1));
        previousCutShort |= !unit.isIntact() || !(unit.lengthHolds() || latestStuffed);
        count = 0;
        payloadBytes = 0;
        holes.clear();
        listener.onUnit(unit, next, lossPending);
    }
}
