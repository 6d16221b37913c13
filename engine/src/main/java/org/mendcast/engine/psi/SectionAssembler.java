package org.mendcast.engine.psi;

import java.util.Arrays;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * Joins the packets of one PID into sections. A section with the long header is passed on only if its CRC holds; one
 * with the short header has none to check. Flagged and scrambled packets are ignored.
 */
public final class SectionAssembler implements PacketSink {
    private static final byte STUFFING = (byte) 0xFF;

    private final SectionSink sink;
    private final byte[] section = new byte[Section.MAX_SIZE];
    private final byte[] previous = new byte[TsPacket.SIZE];
    private int filled;
    private long damagedSections;

    public SectionAssembler(SectionSink sink) {
        this.sink = sink;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        int end = offset + TsPacket.SIZE;
        int at = offset + TsPacket.payloadStart(bytes, offset);
        if (TsPacket.isFlagged(bytes, offset) || TsPacket.isScrambled(bytes, offset) || at == end) {
            return;
        }
        // A duplicate is legal (2.4.3.3). The counter is otherwise left alone: some multiplexers never advance it,
        // and the CRC tells whether the pieces belong together.
        if (filled > 0 && Arrays.equals(bytes, offset, end, previous, 0, TsPacket.SIZE)) {
            return;
        }
        if (TsPacket.startsPayloadUnit(bytes, offset)) {
            int firstSection = at + 1 + (bytes[at] & 0xFF); // pointer_field
            if (filled > 0) {
                append(bytes, at + 1, Math.min(firstSection, end));
            }
            if (filled > 0) {
                filled = 0;
                damagedSections++;
            }
            for (at = firstSection; at < end && bytes[at] != STUFFING; ) {
                at = append(bytes, at, end);
            }
        } else if (filled > 0) {
            append(bytes, at, end);
        }
        if (filled > 0) {
            System.arraycopy(bytes, offset, previous, 0, TsPacket.SIZE);
        }
    }

    /** Sections dropped as incomplete, too long or failing their CRC. */
    long damagedSections() {
        return damagedSections;
    }

    /** Takes bytes up to the end of the current section, and returns where it stopped. */
    private int append(byte[] bytes, int from, int end) {
        int at = from;
        while (filled < Section.SHORT_HEADER_SIZE) {
            if (at >= end) {
                return end;
            }
            section[filled++] = bytes[at++];
        }
        int size = Section.SHORT_HEADER_SIZE + Section.u12(section, 1);
        if (size > Section.MAX_SIZE) {
            filled = 0;
            damagedSections++;
            return end;
        }
        int count = Math.min(size - filled, end - at);
        System.arraycopy(bytes, at, section, filled, count);
        filled += count;
        if (filled == size) {
            filled = 0;
            if (!Section.hasLongHeader(section) || Section.crc(section, size) == 0) {
                sink.onSection(section, size);
            } else {
                damagedSections++;
            }
        }
        return at + count;
    }
}
