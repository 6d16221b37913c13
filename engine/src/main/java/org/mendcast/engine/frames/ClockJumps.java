package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Finds where so much was lost that PCRs are further apart than ISO/IEC 13818-1, 2.7.2 allows. */
final class ClockJumps {
    private static final long LONGEST_LEGAL_TICKS = Clock90kHz.fromMillis(100);

    /** Two neighbouring PCRs of one PID. */
    record Jump(int pid, long fromSequence, long toSequence, long fromTicks, long ticks) {}

    private record Reading(long sequence, long ticks) {}

    private final Map<Integer, Reading> latest = new HashMap<>();
    private final ArrayDeque<Jump> jumps = new ArrayDeque<>();

    void onPcr(byte[] bytes, int offset, long sequence) {
        int pid = TsPacket.pid(bytes, offset);
        Reading reading = new Reading(sequence, TsPacket.pcr90kHz(bytes, offset));
        Reading before = latest.put(pid, reading);
        if (before != null && !TsPacket.signalsDiscontinuity(bytes, offset)) {
            long ticks = Clock90kHz.between(before.ticks(), reading.ticks());
            if (ticks > LONGEST_LEGAL_TICKS && ticks <= 2 * Ticks.LONGEST_GAP) {
                jumps.addLast(new Jump(pid, before.sequence(), sequence, before.ticks(), ticks));
            }
        }
    }

    List<Jump> open() {
        return List.copyOf(jumps);
    }

    /** Whether the jump was still open. */
    boolean close(Jump jump) {
        return jumps.remove(jump);
    }

    void forgetBefore(long sequence) {
        jumps.removeIf(jump -> jump.toSequence() < sequence);
    }

    void clear() {
        latest.clear();
        jumps.clear();
    }
}
