package org.mendcast.engine.failover.internal;

import java.util.BitSet;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/**
 * The PIDs by which a service is judged: its picture and sound, or all its streams if it has neither. Tables, clocks
 * and carousels go on when a service is off the air.
 */
final class ServicePids {
    final ProgramMap program;

    private final BitSet essential = new BitSet();

    ServicePids(ProgramMap program) {
        this.program = program;
        for (ElementaryStream stream : program.streams()) {
            ElementaryStream.Kind kind = stream.kind();
            if (kind == ElementaryStream.Kind.VIDEO || kind == ElementaryStream.Kind.AUDIO) {
                essential.set(stream.pid());
            }
        }
        if (essential.isEmpty()) {
            program.streams().forEach(stream -> essential.set(stream.pid()));
        }
    }

    /** Whether an unflagged packet has some of the service's content. */
    boolean isEssential(byte[] bytes, int offset) {
        return essential.get(TsPacket.pid(bytes, offset)) && TsPacket.hasPayload(bytes, offset);
    }

    boolean bearsClock(byte[] bytes, int offset) {
        return TsPacket.hasPcr(bytes, offset) && TsPacket.pid(bytes, offset) == program.pcrPid();
    }
}
