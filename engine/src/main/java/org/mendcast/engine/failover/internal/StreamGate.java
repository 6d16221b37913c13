package org.mendcast.engine.failover.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.es.internal.EntryPoints;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/** Lets each of a source's streams through from the place where it is to begin. */
final class StreamGate {
    /** Streams that have not begun by then, such as subtitles, are let through as they come. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** A stream begins in the packet at this position, with the byte at this offset. */
    private record Start(long position, int offset) {}

    private final long commonStart;
    private final ProgramMap program;
    private final EntryPoints entryPoints;
    private final Map<Integer, Start> starts = new HashMap<>();
    private final BitSet awaitingUnit = new BitSet();
    private final BitSet awaitingKeyFrame = new BitSet();
    private long passedNanos;

    /** @param commonStart the position at which streams begin that are given no other */
    StreamGate(long commonStart, ProgramMap program) {
        this.commonStart = commonStart;
        this.program = program;
        entryPoints = new EntryPoints(program);
    }

    void open(int pid, long position, int offset) {
        starts.put(pid, new Start(position, offset));
    }

    boolean isPicture(int pid) {
        return program.streams().stream()
                .filter(stream -> stream.kind() == ElementaryStream.Kind.VIDEO)
                .limit(1)
                .anyMatch(stream -> stream.pid() == pid);
    }

    void awaitKeyFrame() {
        program.streams().forEach(stream -> awaitingKeyFrame.set(stream.pid(), isPicture(stream.pid())));
    }

    void awaitUnitStarts() {
        program.streams().forEach(stream -> awaitingUnit.set(stream.pid()));
    }

    /** The position of the first packet that may pass. */
    long start() {
        return starts.values().stream().mapToLong(Start::position).reduce(commonStart, Math::min);
    }

    /** Whether everything passes from now on. */
    boolean isOpen() {
        return passedNanos > PATIENCE_NANOS;
    }

    byte[] filter(Backlog.Block block) {
        byte[] packets = block.packets();
        byte[] passed = new byte[packets.length];
        int length = 0;
        for (long position = block.start(); position < block.end(); position++) {
            int offset = block.offsetOf(position);
            Start start = starts.get(TsPacket.pid(packets, offset));
            if (start == null ? position >= commonStart && hasBegun(packets, offset) : position > start.position()) {
                System.arraycopy(packets, offset, passed, length, TsPacket.SIZE);
                length += TsPacket.SIZE;
            } else if (start != null && position == start.position() && start.offset() < TsPacket.SIZE) {
                copyRest(packets, offset, start.offset(), passed, length);
                length += TsPacket.SIZE;
            }
        }
        boolean pastStarts = starts.values().stream().allMatch(start -> start.position() < block.end());
        passedNanos += pastStarts && block.end() > commonStart ? block.spanNanos() : 0;
        return Arrays.equals(passed, packets) ? packets : Arrays.copyOf(passed, length);
    }

    private boolean hasBegun(byte[] packets, int offset) {
        int pid = TsPacket.pid(packets, offset);
        if (TsPacket.startsPayloadUnit(packets, offset)) {
            awaitingUnit.clear(pid);
            awaitingKeyFrame.set(pid, awaitingKeyFrame.get(pid) && !entryPoints.isAt(packets, offset));
        }
        return !TsPacket.hasPayload(packets, offset) || !(awaitingUnit.get(pid) || awaitingKeyFrame.get(pid));
    }

    /** Copies a packet with stuffing in place of all before one byte of its payload (ISO/IEC 13818-1, 2.4.3.5). */
    private static void copyRest(byte[] packets, int offset, int firstByte, byte[] target, int at) {
        int length = TsPacket.SIZE - firstByte;
        PacketWriter.writeHeader(target, at, TsPacket.pid(packets, offset), TsPacket.counter(packets, offset), length);
        System.arraycopy(packets, offset + firstByte, target, at + firstByte, length);
    }
}
