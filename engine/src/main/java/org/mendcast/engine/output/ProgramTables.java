package org.mendcast.engine.output;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.TsPacket;

/** The PAT and PMT of a stream that holds one program. Each has a new version whenever its content changes. */
final class ProgramTables {
    private static final int VERSIONS = 32;
    private static final int FIRST_FREE_PID = 0x20; // DVB reserves the PIDs below (EN 300 468, 5.1.3)

    private final SectionPacketizer patPackets = new SectionPacketizer(TsPacket.PAT_PID);
    private SectionPacketizer pmtPackets = new SectionPacketizer(FIRST_FREE_PID);
    private @Nullable Pat pat;
    private @Nullable Pmt pmt;
    private byte[] patSection = {};
    private byte[] pmtSection = {};

    /** Describes a program from now on. Its PMT stays as broadcast unless that would hide a change from players. */
    void describe(ProgramMap program) {
        int pmtPid = freePmtPid(program);
        if (pmtPid != pmtPackets.pid()) {
            pmtPackets = new SectionPacketizer(pmtPid);
        }
        List<Pat.Program> entry = List.of(new Pat.Program(program.programNumber(), pmtPid));
        if (pat == null
                || pat.transportStreamId() != program.transportStreamId()
                || !pat.programs().equals(entry)) {
            pat = new Pat(program.transportStreamId(), pat == null ? 0 : (pat.version() + 1) % VERSIONS, entry);
            patSection = pat.toSection();
        }
        Pmt next = program.pmt();
        if (pmt != null && pmt.version() == next.version() && !pmt.equals(next)) {
            int version = (next.version() + 1) % VERSIONS;
            pmt = new Pmt(next.programNumber(), version, next.pcrPid(), next.descriptors(), next.streams());
            pmtSection = pmt.toSection();
        } else {
            pmt = next;
            pmtSection = program.pmtSection();
        }
    }

    /** The next repetition of both tables. */
    byte[] packets() {
        byte[] first = patPackets.packetize(patSection);
        byte[] second = pmtPackets.packetize(pmtSection);
        byte[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    /** A PCR may share the PMT's PID. Its packets keep their counters, so our own must go elsewhere. */
    private static int freePmtPid(ProgramMap program) {
        if (!program.carries(program.pmtPid())) {
            return program.pmtPid();
        }
        int pid = FIRST_FREE_PID;
        while (program.carries(pid)) {
            pid++;
        }
        return pid;
    }
}
