package org.mendcast.bridge.recording;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.es.internal.Continuity;
import org.mendcast.engine.recording.MergeReport;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Reads a recording that has no other to be merged with, and reports on it as a merge would. */
final class SingleRecording {
    /** A file with no packet in its first megabytes is something else. */
    private static final long MOST_LEADING_BYTES = 8 << 20;

    private final Map<Integer, PidCount> pids = new TreeMap<>();
    private long flaggedPackets;

    private static final class PidCount {
        final Continuity continuity = new Continuity();
        long packets;
        long holes;
        long missingPackets;
    }

    private SingleRecording() {}

    /** Passes on every packet, flagged ones too. */
    static MergeReport read(Path file, PacketSink sink, LongConsumer onBytesRead) throws IOException {
        SingleRecording recording = new SingleRecording();
        PacketFramer framer = new PacketFramer((bytes, offset) -> {
            recording.count(Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE));
            sink.onPacket(bytes, offset);
        });
        try (InputStream input = Files.newInputStream(file)) {
            int count = 0;
            while (count >= 0 && (framer.packets() > 0 || framer.skippedBytes() < MOST_LEADING_BYTES)) {
                onBytesRead.accept(count);
                count = framer.readFrom(input);
            }
        }
        if (framer.skippedBytes() >= 99 * framer.packets() * TsPacket.SIZE) {
            throw new Refusal(file + " is not a transport stream. Use the recording as the tuner made it (.ts or"
                    + " .m2ts), not one that was converted to MP4 or Matroska.");
        }
        long goodPackets = framer.packets() - recording.flaggedPackets;
        MergeReport.Input input = new MergeReport.Input(
                file.toString(), MergeReport.Use.OWN, goodPackets, recording.flaggedPackets, framer.skippedBytes());
        return new MergeReport(List.of(input), recording.rows(), 0, 0);
    }

    private void count(byte[] packet) {
        if (TsPacket.isFlagged(packet, 0)) {
            flaggedPackets++;
            return;
        }
        int pid = TsPacket.pid(packet, 0);
        PidCount count = pids.computeIfAbsent(pid, unused -> new PidCount());
        count.packets++;
        if (pid != TsPacket.NULL_PID && count.continuity.accept(packet, 0) == Continuity.Step.LOSS) {
            count.holes++;
            count.missingPackets += count.continuity.lostPackets();
        }
    }

    private List<MergeReport.Pid> rows() {
        List<MergeReport.Pid> rows = new ArrayList<>();
        pids.forEach((pid, count) ->
                rows.add(new MergeReport.Pid(pid, count.packets, 0, 0, count.holes, count.missingPackets)));
        return rows;
    }
}
