package org.mendcast.engine.conceal.internal;

import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** A track whose PES packets are held until it is known that they are whole. */
abstract class PesTrack implements Track, PesAssembler.Listener {
    /** A source that takes over may repeat this much. A step further back is a jump of its clock. */
    static final long OVERLAP_TICKS = Clock90kHz.fromMillis(1000);

    /** A frame may be a little late without being lost. */
    private static final long LATENESS_TICKS = Clock90kHz.fromMillis(50);

    final TrackContext context;
    final TrackOutput output;
    final PesAssembler assembler;
    final ProgramClock.Cursor cursor;
    private final int pid;
    private final boolean video;
    private long previousPrint;

    PesTrack(int pid, boolean video, TrackContext context, PacketOutput packets) {
        this.pid = pid;
        this.video = video;
        this.context = context;
        cursor = context.clock().newCursor();
        output = new TrackOutput(pid, packets, context.counts());
        assembler = new PesAssembler(this, video, context.counts());
    }

    /** The place of the first packet of the PES packets that wait beyond the assembler. */
    abstract long firstWaitingPlace();

    /** Lets go of those. */
    abstract void flushWaiting();

    /** Writes stand-ins for the frames that are decoded before a time and have not come. */
    abstract void fillUntil(long ticks, long place);

    @Override
    public final void onPacket(byte[] bytes, int offset, long place) {
        boolean suspect = false;
        if (video && TsPacket.hasPayload(bytes, offset)) { // sound has lengths and CRCs, which tell better
            long print = HiddenGapDetector.print(bytes, offset);
            suspect = context.joins().isSuspect(previousPrint, print);
            previousPrint = print;
        }
        if (assembler.onPacket(bytes, offset, place, suspect) || !TsPacket.hasPayload(bytes, offset)) {
            output.enqueue(bytes, offset, place);
        }
        output.releaseUpTo(firstHeldPlace());
    }

    @Override
    public final void addPcr(long ticks, long place) {
        output.enqueue(PacketWriter.clockPacket(pid, 0, ticks), 0, place);
        output.releaseUpTo(firstHeldPlace());
    }

    @Override
    public void onSourceChange() {
        assembler.restart();
        flush();
    }

    @Override
    public final void flush() {
        assembler.flush();
        flushWaiting();
        output.releaseUpTo(Long.MAX_VALUE);
    }

    @Override
    public final void fill(long clockTicks, long sureTicks, long place) {
        long leadTicks = cursor.leadTicks();
        fillUntil(Math.min(clockTicks + leadTicks, sureTicks + Math.min(0, leadTicks) - LATENESS_TICKS), place);
    }

    @Override
    public final long firstHeldPlace() {
        return Math.min(assembler.firstPlace(), firstWaitingPlace());
    }

    @Override
    public final boolean hasJumped() {
        return cursor.hasJumped();
    }
}
