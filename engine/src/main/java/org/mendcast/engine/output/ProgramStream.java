package org.mendcast.engine.output;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.EntryPoints;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;

/**
 * One program as its viewers get it: the released blocks, under a PAT and PMT of our own.
 *
 * <p>All viewers get the very same chunks. The tables are repeated in front of every key frame, so a newcomer only
 * needs the stream's own tail from that point: it opens with PAT, PMT and a picture, and its continuity counters run on
 * into the live chunks without a seam. The tables also go on while no block comes, which keeps a player's connection
 * alive through an outage and shows us when a player has gone.
 */
public final class ProgramStream implements ChannelOutput {
    /** Holds 2 s at 30 Mbit/s. When it is full the tail starts afresh, and newcomers wait for the next key frame. */
    static final int MAX_TAIL_BYTES = 8 << 20;

    /** The longest that a newcomer is put behind the live picture. */
    static final long MAX_TAIL_NANOS = 6_000_000_000L;

    /** ATSC A/53 asks for a PAT every 100 ms, and DVB for one every 500 ms. */
    static final long TABLE_INTERVAL_NANOS = 100_000_000L;

    private final Consumer<Chunk> viewers;
    private final ProgramTables tables = new ProgramTables();
    private final List<Chunk> tail = new ArrayList<>();
    private @Nullable ProgramMap broadcast;
    private @Nullable ProgramMap served;
    private @Nullable EntryPoints entryPoints;
    private boolean keepsData = true;
    private int tailBytes;
    private long tailSinceNanos;
    private long tablesSentNanos;
    private long latestNanos;
    private long tailOverflows;

    public ProgramStream(Consumer<Chunk> viewers, long nowNanos) {
        this.viewers = viewers;
        latestNanos = nowNanos;
    }

    @Override
    public void onProgram(ProgramMap program) {
        broadcast = program;
        ProgramMap next = keepsData ? program : DataFilter.withoutData(program);
        if (!next.equals(served)) {
            served = next;
            entryPoints = new EntryPoints(next);
            tables.describe(next);
            restartTail();
        }
    }

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
        if (served == null || entryPoints == null) {
            return;
        }
        byte[] block = keepsData ? packets : DataFilter.keep(served, packets);
        int entry = entryPoints.lastIn(block);
        latestNanos = nowNanos;
        if (entry >= 0) {
            send(new Chunk(block, 0, entry));
            restartTail();
        } else if (tailBytes + block.length > MAX_TAIL_BYTES) {
            tailOverflows++;
            restartTail();
        } else {
            onTimer(nowNanos);
        }
        int from = Math.max(0, entry);
        send(new Chunk(block, from, block.length - from));
    }

    /** Call a few times a second. */
    public void onTimer(long nowNanos) {
        latestNanos = nowNanos;
        if (served == null || nowNanos - tablesSentNanos < TABLE_INTERVAL_NANOS) {
            return;
        }
        if (nowNanos - tailSinceNanos > MAX_TAIL_NANOS) {
            restartTail();
        } else {
            sendTables();
        }
    }

    /** Whether data streams pass. A change reaches running viewers as a new version of the PMT. */
    public void keepData(boolean keep) {
        keepsData = keep;
        if (broadcast != null) {
            onProgram(broadcast);
        }
    }

    /** Whether the program is known, so that a viewer can start. */
    public boolean hasStarted() {
        return served != null;
    }

    /** Gives a newcomer what it needs before the next live chunk. */
    public void replayTail(Consumer<Chunk> newcomer) {
        tail.forEach(newcomer);
    }

    public long tailOverflows() {
        return tailOverflows;
    }

    private void restartTail() {
        tail.clear();
        tailBytes = 0;
        tailSinceNanos = latestNanos;
        sendTables();
    }

    private void sendTables() {
        tablesSentNanos = latestNanos;
        send(Chunk.of(tables.packets()));
    }

    private void send(Chunk chunk) {
        if (chunk.length() > 0) {
            tail.add(chunk);
            tailBytes += chunk.length();
            viewers.accept(chunk);
        }
    }
}
