package org.mendcast.engine.frames;

import java.util.Arrays;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.ts.TsPacket;

/** PES packets of any content, for every codec, with losses. The chunks must stay in order and within the stream. */
public final class ElementaryStreamFuzzer {
    private static final int PID = 0x100;
    private static final int MAX_PAYLOAD = TsPacket.SIZE - TsPacket.HEADER_SIZE;

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        Track track = new Track(PID, Codec.values()[input.u8() % Codec.values().length]);
        int counter = 0;
        for (long sequence = 0; input.hasMore(); sequence++) {
            int choices = input.u8();
            counter += choices >> 4 == 1 ? input.u8() : 1;
            track.accept(packet((choices & 1) != 0, counter, input.piece(MAX_PAYLOAD)), 0, sequence);
            if (choices >> 4 == 2) {
                track.forgetBefore(sequence - input.u8() % 8);
            }
        }
        track.finish();
        long end = 0;
        for (Chunk chunk : track.chunks()) {
            if (chunk.position() < end || chunk.end() > track.position()) {
                throw new AssertionError("a chunk from " + chunk.position() + " to " + chunk.end() + " after " + end);
            }
            end = chunk.end();
            track.giveAway(chunk.position(), chunk.content().length);
        }
    }

    private static byte[] packet(boolean startsPes, int counter, byte[] payload) {
        byte[] packet = new byte[TsPacket.SIZE];
        Arrays.fill(packet, (byte) 0xFF);
        int stuffing = MAX_PAYLOAD - payload.length;
        packet[0] = TsPacket.SYNC_BYTE;
        packet[1] = (byte) ((startsPes ? 0x40 : 0) | PID >> 8);
        packet[2] = (byte) PID;
        packet[3] = (byte) ((stuffing > 0 ? 0x30 : 0x10) | counter & 0x0F);
        packet[4] = (byte) (stuffing - 1);
        packet[5] = 0;
        System.arraycopy(payload, 0, packet, TsPacket.SIZE - payload.length, payload.length);
        return packet;
    }
}
