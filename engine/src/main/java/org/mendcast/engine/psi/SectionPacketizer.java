package org.mendcast.engine.psi;

import java.util.Arrays;
import org.mendcast.engine.ts.TsPacket;

/** Puts sections into packets, and keeps the continuity counter of the PID they go out on. */
public final class SectionPacketizer {
    private static final int PAYLOAD_SIZE = TsPacket.SIZE - TsPacket.HEADER_SIZE;

    private final int pid;
    private int counter;

    public SectionPacketizer(int pid) {
        this.pid = pid;
    }

    public int pid() {
        return pid;
    }

    /** One or more whole packets, the last filled with stuffing. */
    public byte[] packetize(byte[] section) {
        int count = section.length / PAYLOAD_SIZE + 1; // the pointer_field takes one byte
        byte[] packets = new byte[count * TsPacket.SIZE];
        Arrays.fill(packets, (byte) 0xFF);
        int done = 0;
        for (int start = 0; start < packets.length; start += TsPacket.SIZE) {
            packets[start] = TsPacket.SYNC_BYTE;
            Section.put16(packets, start + 1, start == 0 ? 0x4000 | pid : pid);
            packets[start + 3] = (byte) (0x10 | counter);
            counter = counter + 1 & 0x0F;
            int at = start + TsPacket.HEADER_SIZE;
            if (start == 0) {
                packets[at++] = 0;
            }
            int length = Math.min(section.length - done, start + TsPacket.SIZE - at);
            System.arraycopy(section, done, packets, at, length);
            done += length;
        }
        return packets;
    }
}
