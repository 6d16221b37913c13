package org.mendcast.engine.es.internal;

import java.util.Arrays;
import org.mendcast.engine.ts.TsPacket;

/** Writes the headers of transport packets (ISO/IEC 13818-1, 2.4.3.2 to 2.4.3.5). */
public final class PacketWriter {
    public static final int PAYLOAD_BYTES = TsPacket.SIZE - TsPacket.HEADER_SIZE;

    /** The shortest adaptation field that has flags. */
    public static final int FLAGS_BYTES = 2;

    private static final int PAYLOAD_UNIT_START = 0x40;
    private static final int DISCONTINUITY = 0x80;
    private static final int RANDOM_ACCESS = 0x40;
    private static final int PCR_PRESENT = 0x10;
    private static final int FLAGS_OFFSET = 5;

    private PacketWriter() {}

    /** A packet that carries nothing but a PCR, and so repeats the counter. */
    public static byte[] clockPacket(int pid, int counter, long ticks) {
        byte[] packet = new byte[TsPacket.SIZE];
        writeHeader(packet, 0, pid, counter, 0);
        packet[FLAGS_OFFSET] = PCR_PRESENT;
        packet[10] = 0x7E; // reserved 6
        packet[11] = 0; // program_clock_reference_extension
        setPcr(packet, 0, ticks);
        return packet;
    }

    /** The header, and an adaptation field of stuffing that leaves room for just this payload. */
    public static void writeHeader(byte[] packets, int at, int pid, int counter, int payloadBytes) {
        int fieldBytes = PAYLOAD_BYTES - payloadBytes;
        packets[at] = TsPacket.SYNC_BYTE;
        packets[at + 1] = (byte) (pid >> 8);
        packets[at + 2] = (byte) pid;
        packets[at + 3] = (byte) ((fieldBytes > 0 ? 0x20 : 0) | (payloadBytes > 0 ? 0x10 : 0) | counter & 0x0F);
        if (fieldBytes > 0) {
            packets[at + TsPacket.HEADER_SIZE] = (byte) (fieldBytes - 1);
        }
        if (fieldBytes > FLAGS_BYTES) {
            int field = at + TsPacket.HEADER_SIZE;
            Arrays.fill(packets, field + FLAGS_BYTES, field + fieldBytes, (byte) 0xFF);
        }
    }

    /** @param randomAccess needs an adaptation field of at least {@link #FLAGS_BYTES} */
    public static void markStart(byte[] packets, int at, boolean payloadUnit, boolean randomAccess) {
        packets[at + 1] |= (byte) (payloadUnit ? PAYLOAD_UNIT_START : 0);
        packets[at + FLAGS_OFFSET] |= (byte) (randomAccess ? RANDOM_ACCESS : 0);
    }

    public static void setPid(byte[] packets, int at, int pid) {
        packets[at + 1] = (byte) (packets[at + 1] & 0xE0 | pid >> 8);
        packets[at + 2] = (byte) pid;
    }

    public static void setCounter(byte[] packets, int at, int counter) {
        packets[at + 3] = (byte) (packets[at + 3] & 0xF0 | counter & 0x0F);
    }

    /** Replaces program_clock_reference_base in a packet that has a PCR. The extension stays. */
    public static void setPcr(byte[] packets, int at, long ticks) {
        for (int i = 0; i < 4; i++) {
            packets[at + 6 + i] = (byte) (ticks >> 25 - Byte.SIZE * i);
        }
        packets[at + 10] = (byte) (ticks << 7 | packets[at + 10] & 0x7F);
    }

    public static void clearDiscontinuity(byte[] packets, int at) {
        if (TsPacket.signalsDiscontinuity(packets, at)) {
            packets[at + FLAGS_OFFSET] &= (byte) ~DISCONTINUITY;
        }
    }
}
