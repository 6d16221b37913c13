package org.mendcast.engine.recording;

import java.io.IOException;
import java.io.InputStream;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongConsumer;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/** What a first reading tells of a recording: its PIDs, its clock, and landmarks to line it up by. */
final class Census implements PacketFramer.RunSink {
    private static final int PAT_PACKETS_COMPARED = 16;

    /** A PID this common in another recording cannot have been missed by chance. */
    private static final int PACKETS_OF_COMMON_PID = 64;

    /** PIDs with pictures, sound or subtitles. Unlike tables they do not come round again. */
    final BitSet mediaPids = new BitSet(TsPacket.PID_COUNT);

    long bytes;
    long skippedBytes;
    long packets;
    long flaggedPackets;

    private final long[] packetsByPid = new long[TsPacket.PID_COUNT];
    private final int[] pcrsByPid = new int[TsPacket.PID_COUNT];
    private final Set<Integer> patFingerprints = new HashSet<>();
    private final Keyer keyer = new Keyer();
    private Landmarks landmarks;
    private ClockSurvey clockSurvey = new ClockSurvey();
    private int datingPid = TsPacket.NULL_PID;
    private long lastPcr90kHz;

    private Census(long expectedBytes) {
        landmarks = Landmarks.forRecording(expectedBytes / TsPacket.SIZE);
    }

    static Census take(RecordingMerge.Input input, LongConsumer onBytesRead) throws IOException {
        Census census = new Census(input.expectedBytes());
        PacketFramer framer = PacketFramer.forFile(census);
        try (InputStream in = input.recording().open()) {
            for (int count; (count = framer.readFrom(in)) >= 0; ) {
                census.bytes += count;
                onBytesRead.accept(count);
            }
        }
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
    public void onPackets(byte[] run, int offset, int count, int stride) {
        int end = offset + count * stride;
        for (int at = countPlain(run, offset, end, stride); at < end; at = countPlain(run, at + stride, end, stride)) {
            examine(run, at);
        }
    }

    /** Counts packets up to the first that tells more than its PID, and returns its offset. Few do. */
    private int countPlain(byte[] run, int from, int to, int stride) {
        int at = from;
        for (; at < to; at += stride) {
            int pid = TsPacket.pid(run, at);
            if (pid == TsPacket.PAT_PID
                    || TsPacket.isFlagged(run, at)
                    || TsPacket.startsPayloadUnit(run, at)
                    || TsPacket.hasAdaptationField(run, at)
                    || landmarks.mayPick(run, at)) {
                break;
            }
            packetsByPid[pid]++;
            packets++;
        }
        return at;
    }

    private void examine(byte[] packet, int offset) {
        if (TsPacket.isFlagged(packet, offset)) {
            flaggedPackets++;
            return;
        }
        int pid = TsPacket.pid(packet, offset);
        if (packetsByPid[pid]++ < PAT_PACKETS_COMPARED && pid == TsPacket.PAT_PID) {
            patFingerprints.add(PacketKey.fingerprint(keyer.key(packet, offset)));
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
            clockSurvey.onStep(lastPcr90kHz, pcr90kHz);
            landmarks.onPcr(Clock90kHz.between(lastPcr90kHz, pcr90kHz), packets);
            lastPcr90kHz = pcr90kHz;
        } else if (pcrsByPid[pid] > 8L * pcrsByPid[datingPid]) {
            landmarks.onPcr(0, packets);
            datingPid = pid;
            clockSurvey = new ClockSurvey();
            lastPcr90kHz = pcr90kHz;
        }
    }

    private static boolean isPes(byte[] packet, int offset) {
        int at = offset + TsPacket.payloadStart(packet, offset);
        return TsPacket.isScrambled(packet, offset)
                || (at + 3 <= offset + TsPacket.SIZE && packet[at] == 0 && packet[at + 1] == 0 && packet[at + 2] == 1);
    }

    /** Hands them over, so that their memory is free when the caller has done with them. */
    Landmarks takeLandmarks() {
        Landmarks taken = landmarks;
        landmarks = Landmarks.NONE;
        return taken;
    }

    RecordingClock clock() {
        return clockSurvey.clock();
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
    BitSet wantedOf(Census other) {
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
            if (other.packetsByPid[pid] > 0) {
                wanted.set(pid, (packetsByPid[pid] > 0 || !filtered) && (sameTables || other.mediaPids.get(pid)));
            }
        }
        return wanted;
    }
}
