package org.mendcast.engine.sim.air;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.mendcast.engine.ts.TsPacket;

/** Writes the packets of one PID. A payload is noise that follows from its serial number alone, or else filler. */
final class Track {
    static final long NONE = -1;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final long ADVERT_SERIAL = 1L << 50;

    private final int homePid;
    private final int streamId;
    private final long salt;
    private int pid;
    private int counter;
    private long serial;
    private long programmeSerial = NONE;
    private boolean discontinuous;

    Track(int pid, int streamId, long salt) {
        this.homePid = pid;
        this.pid = pid;
        this.streamId = streamId;
        this.salt = salt;
    }

    int pid() {
        return pid;
    }

    void moveBy(int pidOffset) {
        pid = homePid + pidOffset;
    }

    void breakContinuity(int counterStep) {
        counter = counter + counterStep & 0x0F;
        discontinuous = true;
    }

    /** Every showing pairs each payload with the same counter, which is the worst case for repair. */
    void startAdvert() {
        if (programmeSerial == NONE) {
            programmeSerial = serial;
        }
        serial = ADVERT_SERIAL + counter;
    }

    void endAdvert() {
        if (programmeSerial != NONE) {
            serial = programmeSerial;
            programmeSerial = NONE;
        }
    }

    /** A packet with a payload; it carries a PCR and opens a PES packet unless those are {@link #NONE}. */
    void write(byte[] out, int offset, boolean filler, long pcr90kHz, long pts90kHz) {
        counter = counter + 1 & 0x0F;
        serial++;
        if (filler) {
            Arrays.fill(out, offset, offset + TsPacket.SIZE, (byte) 0xFF);
        } else {
            noise(out, offset, serial);
        }
        boolean adapted = pcr90kHz != NONE || discontinuous;
        header(out, offset, pts90kHz != NONE, adapted ? 0x30 : 0x10);
        if (adapted) {
            adaptationField(out, offset, pcr90kHz == NONE ? 1 : 7, pcr90kHz);
        }
        if (pts90kHz != NONE) {
            pesHeader(out, offset + TsPacket.payloadStart(out, offset), pts90kHz);
        }
    }

    /** A packet that is the same, but for its counter, whenever {@code message} is. */
    void writeMessage(byte[] out, int offset, long message) {
        counter = counter + 1 & 0x0F;
        noise(out, offset, message);
        header(out, offset, true, 0x10);
    }

    /** An adaptation-only packet, which does not advance the counter (2.4.3.3). */
    void writeClock(byte[] out, int offset, long pcr90kHz) {
        Arrays.fill(out, offset, offset + TsPacket.SIZE, (byte) 0xFF);
        header(out, offset, false, 0x20);
        adaptationField(out, offset, TsPacket.SIZE - TsPacket.HEADER_SIZE - 1, pcr90kHz);
    }

    private void noise(byte[] out, int offset, long number) {
        long state = salt + number * 0x9E3779B97F4A7C15L;
        state = (state ^ state >>> 31) * 0xBF58476D1CE4E5B9L;
        for (int at = TsPacket.HEADER_SIZE; at < TsPacket.SIZE; at += Long.BYTES) {
            state = state * 6364136223846793005L + 1442695040888963407L;
            LONGS.set(out, offset + at, state ^ state >>> 32);
        }
    }

    private void header(byte[] out, int offset, boolean startsUnit, int fieldControl) {
        out[offset] = TsPacket.SYNC_BYTE;
        out[offset + 1] = (byte) ((startsUnit ? 0x40 : 0) | pid >> 8);
        out[offset + 2] = (byte) pid;
        out[offset + 3] = (byte) (fieldControl | counter);
    }

    private void adaptationField(byte[] out, int offset, int length, long pcr90kHz) {
        out[offset + 4] = (byte) length;
        out[offset + 5] = (byte) ((discontinuous ? 0x80 : 0) | (pcr90kHz == NONE ? 0 : 0x10));
        discontinuous = false;
        if (pcr90kHz != NONE) {
            long field = pcr90kHz << 15 | 0x7E00; // base 33, reserved 6, extension 9
            for (int i = 0; i < 6; i++) {
                out[offset + 6 + i] = (byte) (field >> 40 - 8 * i);
            }
        }
    }

    /** 2.4.3.6: start code, stream_id, unbounded length, flags for a PTS alone, and the PTS between marker bits. */
    private void pesHeader(byte[] out, int at, long pts90kHz) {
        LONGS.set(out, at, 1L << 40 | (long) streamId << 32 | 0x8080);
        out[at + 8] = 5;
        out[at + 9] = (byte) (0x21 | pts90kHz >> 29 & 0x0E);
        out[at + 10] = (byte) (pts90kHz >> 22);
        out[at + 11] = (byte) (pts90kHz >> 14 | 1);
        out[at + 12] = (byte) (pts90kHz >> 7);
        out[at + 13] = (byte) (pts90kHz << 1 | 1);
    }
}
