package org.mendcast.engine.frames;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.frames.ClockJumps.Jump;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * Puts rebuilt packets among the household's own as blocks leave. Those of a short hole go just before the next packet
 * of their PID. Where a long one took PCRs with it, picture and sound are interleaved by time with new PCRs between
 * them, so that a decoder which follows the clock gets each frame about as early as the broadcast would have given it.
 */
final class Weaver {
    private static final long PCR_STEP_TICKS = Clock90kHz.fromMillis(35);

    private record Strand(double progress, Insertion insertion, int index) {}

    private final ClockJumps jumps;
    private final List<Insertion> waiting = new ArrayList<>();

    /** Insertions that are out, while packets of their hole's time may still follow. */
    private final List<Insertion> woven = new ArrayList<>();

    private final byte[] counters = new byte[TsPacket.PID_COUNT];

    Weaver(ClockJumps jumps) {
        this.jumps = jumps;
    }

    void add(Insertion insertion) {
        waiting.add(insertion);
    }

    /** Takes the packets of a block, and gives the same array back if nothing goes among them. */
    byte[] weave(byte[] packets, Block block) {
        List<Insertion> near = new ArrayList<>(woven);
        waiting.stream()
                .filter(insertion -> insertion.afterSequence < block.endSequence())
                .forEach(near::add);
        if (near.isEmpty()) {
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                noteCounter(packets, at);
            }
            return packets;
        }
        List<Jump> open = jumps.open();
        ByteArrayOutputStream out = new ByteArrayOutputStream(2 * packets.length);
        for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
            long sequence = block.sequenceAt(at);
            for (Jump jump : open) {
                if (jump.fromSequence() < sequence
                        && sequence <= jump.toSequence()
                        && isBestPlace(jump, sequence)
                        && jumps.close(jump)) {
                    bridge(jump, sequence, out);
                }
            }
            for (Insertion insertion : near) {
                if (insertion.beforeSequence == sequence && waiting.remove(insertion)) {
                    out.writeBytes(insertion.packets);
                }
            }
            copyOwn(packets, at, sequence, near, out);
        }
        woven.removeIf(insertion -> insertion.beforeSequence < block.endSequence());
        return out.toByteArray();
    }

    /** A packet without payload inside a mended hole takes the counter of whichever packet now comes before it. */
    private void copyOwn(byte[] packets, int at, long sequence, List<Insertion> near, ByteArrayOutputStream out) {
        int pid = TsPacket.pid(packets, at);
        if (!TsPacket.hasPayload(packets, at)
                && near.stream().anyMatch(insertion -> insertion.pid() == pid && insertion.fitsBefore(sequence))) {
            out.write(packets, at, TsPacket.HEADER_SIZE - 1);
            out.write(packets[at + 3] & 0xF0 | counters[pid]);
            out.write(packets, at + TsPacket.HEADER_SIZE, TsPacket.SIZE - TsPacket.HEADER_SIZE);
        } else {
            write(packets, at, out);
        }
    }

    /** The place within a jump where the most rebuilt packets may go is where the signal was lost. */
    private boolean isBestPlace(Jump jump, long sequence) {
        long here = packetsFitting(jump, sequence);
        return here > 0
                && here >= packetsFitting(jump, jump.toSequence())
                && (sequence == jump.toSequence() || waiting.stream().anyMatch(each -> each.beforeSequence == sequence))
                && waiting.stream()
                        .filter(each -> each.beforeSequence > sequence && each.beforeSequence < jump.toSequence())
                        .allMatch(each -> here >= packetsFitting(jump, each.beforeSequence));
    }

    private long packetsFitting(Jump jump, long sequence) {
        return fitting(jump, sequence).stream()
                .mapToLong(insertion -> insertion.progress.length)
                .sum();
    }

    private List<Insertion> fitting(Jump jump, long sequence) {
        return waiting.stream()
                .filter(insertion -> insertion.clockPid == jump.pid() && insertion.fitsBefore(sequence))
                .toList();
    }

    private void bridge(Jump jump, long sequence, ByteArrayOutputStream out) {
        List<Insertion> insertions = fitting(jump, sequence);
        waiting.removeAll(insertions);
        woven.addAll(insertions);
        List<Strand> strands = new ArrayList<>();
        for (Insertion insertion : insertions) {
            for (int i = 0; i < insertion.progress.length; i++) {
                strands.add(new Strand(insertion.progress[i], insertion, i));
            }
        }
        strands.sort(Comparator.comparingDouble(Strand::progress));
        long steps = (jump.ticks() + PCR_STEP_TICKS - 1) / PCR_STEP_TICKS;
        int next = 0;
        for (long step = 1; step <= steps; step++) {
            for (; next < strands.size() && strands.get(next).progress() * (double) steps < (double) step; next++) {
                write(strands.get(next).insertion().packets, strands.get(next).index() * TsPacket.SIZE, out);
            }
            if (step < steps) {
                long ticks = Clock90kHz.wrap(jump.fromTicks() + jump.ticks() * step / steps);
                out.writeBytes(PacketWriter.clockPacket(jump.pid(), counters[jump.pid()], ticks));
            }
        }
    }

    private void write(byte[] packets, int at, ByteArrayOutputStream out) {
        noteCounter(packets, at);
        out.write(packets, at, TsPacket.SIZE);
    }

    private void noteCounter(byte[] packets, int at) {
        if (!TsPacket.isFlagged(packets, at)) {
            counters[TsPacket.pid(packets, at)] = (byte) TsPacket.counter(packets, at);
        }
    }
}
