package org.mendcast.engine.recording;

import java.io.IOException;
import java.io.InputStream;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** What a first reading tells of a recording: its PIDs, its clock, and landmarks to line it up by. */
final class Census implements PacketSink {
    private static final int PAT_PACKETS_COMPARED = 16;

    /** A PID this common in another recording cannot have been missed by chance. */
    private static final int PACKETS_OF_COMMON_PID = 64;

    final Landmarks landmarks = new Landmarks();

    /** PIDs with pictures, sound or subtitles. Unlike tables they do not come round again. */
    final BitSet mediaPids = new BitSet(TsPacket.PID_COUNT);

    long bytes;
    long skippedBytes;
    long packets;
    long flaggedPackets;

    private final long[] packetsByPid = new long[TsPacket.PID_COUNT];
    private final int[] pcrsByPid = new int[TsPacket.PID_COUNT];
    private final Set<Integer> patFingerprints = new HashSet<>();
    private int datingPid = TsPacket.NULL_PID;
    private long lastPcr90kHz;

    static Census take(RecordingMerge.Input input, LongConsumer onBytesRead) throws IOException {
        Census census = new Census();
        PacketFramer framer = new PacketFramer(census);
        byte[] buffer = new byte[Reel.READ_BYTES];
        try (InputStream in = input.recording().open()) {
            for (int count; (count = in.read(buffer)) >= 0; ) {
                framer.accept(buffer, 0, count);
                census.bytes += count;
                onBytesRead.accept(count);
            }
        }
        framer.finish();
        census.skippedBytes = framer.skippedBytes();
        if (census.bytes == 0) {
            throw new RecordingException(input.name() + " is empty. Leave it out, or copy it again.");
        }
        if (framer.packets() == 0 || census.skippedBytes > census.bytes / 100 * 99 + 188) {
            throw new RecordingException(input.name() + " is not a transport stream. Use the recording as the tuner"
                    + " made it (.ts or .m2ts), not one that was converted to MP4 or Matroska.");
        }
        if (census.packets == 0) {
            throw new RecordingException(
                    input.name() + " has no packet that was received without errors. Leave it out.");
        }
        return census;
    }

    @Override
    public void onPacket(byte[] packet, int offset) {
        if (TsPacket.isFlagged(packet, offset)) {
            flaggedPackets++;
            return;
        }
        int pid = TsPacket.pid(packet, offset);
        if (packetsByPid[pid]++ < PAT_PACKETS_COMPARED && pid == TsPacket.PAT_PID) {
            patFingerprints.add(PacketKey.fingerprint(PacketKey.of(packet, offset)));
        }
        if (TsPacket.hasPcr(packet, offset)) {
            onPcr(pid, TsPacket.pcr90kHz(packet, offset));
            mediaPids.set(pid);
        } else if (TsPacket.startsPayloadUnit(packet, offset) && isPes(packet, offset)) {
            mediaPids.set(pid);
        }
        landmarks.offer(packet, offset, packets++);
    }

    /** Landmarks are dated by the first PID with a PCR, until another has proved far busier. */
    private void onPcr(int pid, long pcr90kHz) {
        pcrsByPid[pid]++;
        if (pid == datingPid) {
            landmarks.onPcr(Clock90kHz.between(lastPcr90kHz, pcr90kHz), packets);
            lastPcr90kHz = pcr90kHz;
        } else if (pcrsByPid[pid] > 8L * pcrsByPid[datingPid]) {
            landmarks.onPcr(0, packets);
            datingPid = pid;
            lastPcr90kHz = pcr90kHz;
        }
    }

    private static boolean isPes(byte[] packet, int offset) {
        int at = offset + TsPacket.payloadStart(packet, offset);
        return TsPacket.isScrambled(packet, offset)
                || (at + 3 <= offset + TsPacket.SIZE && packet[at] == 0 && packet[at + 1] == 0 && packet[at + 2] == 1);
    }

    /** The PID with the most PCRs. */
    int clockPid() {
        int best = 0;
        for (int pid = 1; pid < TsPacket.PID_COUNT; pid++) {
            best = pcrsByPid[pid] > pcrsByPid[best] ? pid : best;
        }
        return best;
    }

    /**
     * The PIDs to take from another recording: none that this one's recorder left out on purpose, and no tables from a
     * recorder that wrote its own.
     */
    IntPredicate wantedOf(Census other) {
        boolean filtered = false;
        for (int pid = 0; pid < TsPacket.NULL_PID; pid++) {
            long count = other.packetsByPid[pid];
            filtered |= packetsByPid[pid] == 0 && count >= PACKETS_OF_COMMON_PID && count * 100 >= other.packets;
        }
        boolean sameTables = patFingerprints.isEmpty()
                || other.patFingerprints.isEmpty()
                || patFingerprints.stream().anyMatch(other.patFingerprints::contains);
        BitSet wanted = new BitSet(TsPacket.PID_COUNT);
        for (int pid = 0; pid < TsPacket.NULL_PID; pid++) {
            wanted.set(pid, (packetsByPid[pid] > 0 || !filtered) && (sameTables || other.mediaPids.get(pid)));
        }
        return wanted::get;
    }
}
