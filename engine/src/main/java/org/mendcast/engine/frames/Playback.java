package org.mendcast.engine.frames;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Feeds a recorded multiplex to an intake in blocks, on a clock that follows its PCRs and never goes back. */
final class Playback implements PacketSink {
    private static final int MAX_BLOCK_PACKETS = 512;

    /** A PID that has had no PCR for this many packets, some seconds of a whole multiplex, stops being the clock. */
    private static final int MAX_PACKETS_WITHOUT_PCR = 20_000;

    final Intake intake;
    private final Consumer<Block> blocks;
    private final MultiplexFollower programs = new MultiplexFollower(changed -> programsChanged = true);
    private final byte[] gathered = new byte[MAX_BLOCK_PACKETS * TsPacket.SIZE];
    private Map<Track, Long> visitedPositions = new HashMap<>();
    private int gatheredBytes;
    private boolean programsChanged;
    private int clockPid = -1;
    private int packetsWithoutPcr;
    private long lastTicks;
    private long elapsedNanos;

    Playback(Intake intake, Consumer<Block> blocks) {
        this.intake = intake;
        this.blocks = blocks;
    }

    long elapsedNanos() {
        return elapsedNanos;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        packetsWithoutPcr++;
        if (!TsPacket.isFlagged(bytes, offset)) {
            programs.onPacket(bytes, offset);
            if (TsPacket.hasPcr(bytes, offset)) {
                onPcr(TsPacket.pid(bytes, offset), TsPacket.pcr90kHz(bytes, offset));
            }
        }
        System.arraycopy(bytes, offset, gathered, gatheredBytes, TsPacket.SIZE);
        gatheredBytes += TsPacket.SIZE;
        if (gatheredBytes == gathered.length) {
            endBlock();
        }
    }

    void finish() {
        endBlock();
        intake.finish();
    }

    /** Visits the chunks that have come since the last call, and by which a place in a recording can be known. */
    void visitNewChunks(Consumer<Chunk> visitor) {
        Map<Track, Long> positions = new HashMap<>();
        for (Track track : intake.tracks()) {
            long position = visitedPositions.getOrDefault(track, 0L);
            for (Chunk chunk : track.chunks()
                    .subList(track.indexOfByte(position), track.chunks().size())) {
                if (Proof.isTelling(chunk)) {
                    visitor.accept(chunk);
                }
                position = chunk.end();
            }
            positions.put(track, position);
        }
        visitedPositions = positions;
    }

    private void onPcr(int pid, long ticks) {
        if (pid == clockPid) {
            endBlock();
            long step = Clock90kHz.between(lastTicks, ticks);
            elapsedNanos += step > 0 && step <= Ticks.LONGEST_GAP ? Clock90kHz.toNanos(step) : 0;
        } else if (clockPid >= 0 && packetsWithoutPcr < MAX_PACKETS_WITHOUT_PCR) {
            return;
        }
        clockPid = pid;
        lastTicks = ticks;
        packetsWithoutPcr = 0;
    }

    private void endBlock() {
        if (programsChanged) {
            programsChanged = false;
            intake.setPrograms(programs.programs());
        }
        if (gatheredBytes > 0) {
            byte[] packets = Arrays.copyOf(gathered, gatheredBytes);
            gatheredBytes = 0;
            blocks.accept(intake.add(packets, elapsedNanos, elapsedNanos));
        }
    }
}
