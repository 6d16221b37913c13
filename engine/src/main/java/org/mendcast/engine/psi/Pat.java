package org.mendcast.engine.psi;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.ts.TsPacket;

/** The program association table (ISO/IEC 13818-1, 2.4.4.3), without its entry for the network PID. */
public record Pat(int transportStreamId, int version, List<Program> programs) {
    static final int TABLE_ID = 0x00;

    private static final int ENTRY_SIZE = 4;

    /** A program and the PID of its PMT. */
    public record Program(int number, int pmtPid) {}

    public Pat {
        programs = List.copyOf(programs);
    }

    /** Reads the checked sections of one table. */
    static Pat parse(List<byte[]> sections) {
        Map<Integer, Program> programs = new LinkedHashMap<>();
        for (byte[] section : sections) {
            for (int at = Section.HEADER_SIZE; at + ENTRY_SIZE <= section.length - Section.CRC_SIZE; at += ENTRY_SIZE) {
                int number = Section.u16(section, at);
                int pid = Section.u13(section, at + 2);
                if (number != 0 && pid != TsPacket.PAT_PID && pid != TsPacket.NULL_PID) {
                    programs.putIfAbsent(number, new Program(number, pid));
                }
            }
        }
        byte[] first = sections.get(0);
        return new Pat(Section.tableIdExtension(first), Section.version(first), List.copyOf(programs.values()));
    }

    /** The table as a single section. */
    public byte[] toSection() {
        byte[] body = new byte[programs.size() * ENTRY_SIZE];
        int at = 0;
        for (Program program : programs) {
            Section.put16(body, at, program.number());
            Section.put16(body, at + 2, 0xE000 | program.pmtPid());
            at += ENTRY_SIZE;
        }
        return Section.build(TABLE_ID, transportStreamId, version, body);
    }
}
