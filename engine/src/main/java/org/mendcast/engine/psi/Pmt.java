package org.mendcast.engine.psi;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The program map table (ISO/IEC 13818-1, 2.4.4.8). A {@code pcrPid} of 0x1FFF means that there is no PCR. */
public record Pmt(
        int programNumber, int version, int pcrPid, List<Descriptor> descriptors, List<ElementaryStream> streams) {
    static final int TABLE_ID = 0x02;

    private static final int FIXED_SIZE = Section.HEADER_SIZE + 4; // PCR_PID, program_info_length
    private static final int STREAM_HEADER_SIZE = 5; // stream_type, elementary_PID, ES_info_length

    public Pmt {
        descriptors = List.copyOf(descriptors);
        streams = List.copyOf(streams);
    }

    /** Reads a checked section; empty if it is no current PMT. A loop that overruns is read as far as it goes. */
    static Optional<Pmt> parse(byte[] section, int length) {
        int end = length - Section.CRC_SIZE;
        if (end < FIXED_SIZE || Section.tableId(section) != TABLE_ID || !Section.isCurrent(section, length)) {
            return Optional.empty();
        }
        int at = Math.min(end, FIXED_SIZE + Section.u12(section, 10));
        List<Descriptor> descriptors = Descriptor.parseLoop(section, FIXED_SIZE, at);
        List<ElementaryStream> streams = new ArrayList<>();
        while (at + STREAM_HEADER_SIZE <= end) {
            int next = Math.min(end, at + STREAM_HEADER_SIZE + Section.u12(section, at + 3));
            streams.add(new ElementaryStream(
                    section[at] & 0xFF,
                    Section.u13(section, at + 1),
                    Descriptor.parseLoop(section, at + STREAM_HEADER_SIZE, next)));
            at = next;
        }
        return Optional.of(new Pmt(
                Section.tableIdExtension(section),
                Section.version(section),
                Section.u13(section, 8),
                descriptors,
                streams));
    }

    public byte[] toSection() {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        write16(body, 0xE000 | pcrPid);
        writeLoop(body, descriptors);
        for (ElementaryStream stream : streams) {
            body.write(stream.type());
            write16(body, 0xE000 | stream.pid());
            writeLoop(body, stream.descriptors());
        }
        return Section.build(TABLE_ID, programNumber, version, body.toByteArray());
    }

    private static void writeLoop(ByteArrayOutputStream out, List<Descriptor> loop) {
        write16(
                out,
                0xF000 | loop.stream().mapToInt(each -> 2 + each.body().length).sum());
        for (Descriptor descriptor : loop) {
            byte[] body = descriptor.body();
            out.write(descriptor.tag());
            out.write(body.length);
            out.writeBytes(body);
        }
    }

    private static void write16(ByteArrayOutputStream out, int value) {
        out.write(value >> 8);
        out.write(value);
    }
}
