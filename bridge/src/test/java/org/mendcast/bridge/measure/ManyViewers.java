package org.mendcast.bridge.measure;

import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.bridge.process.House;
import org.mendcast.bridge.process.Viewer;
import org.mendcast.engine.ts.TsPacket;

/** 200 viewers of one channel for 30 s, while another has stopped reading. Takes the channel's Mbit/s, by default 8. */
final class ManyViewers {
    private static final int VIEWERS = 200;
    private static final int SECONDS = 30;

    private ManyViewers() {}

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[0]);
        int megabits = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 8;
        Path recording = Recordings.make(folder.resolve("channel.ts"), megabits, 2 * SECONDS);
        Scorecard card = new Scorecard();
        try (House house = new House(folder, "file:" + recording).start().awaitLineup();
                Socket stalled = Viewer.request(house.httpPort(), 1)) {
            List<Viewer> viewers = new ArrayList<>();
            for (int i = 0; i < VIEWERS; i++) {
                viewers.add(new Viewer(house.httpPort(), 1));
            }
            house.serve()
                    .await("every viewer's first packet", () -> viewers.stream().allMatch(each -> each.packets() > 0));
            Thread.sleep(3000);

            long pid = house.serve().pid();
            long packetsBefore = viewers.stream().mapToLong(Viewer::packets).sum();
            double cpuBefore = Usage.cpuSeconds(pid);
            Thread.sleep(SECONDS * 1000L);
            double cpuSeconds = Usage.cpuSeconds(pid) - cpuBefore;
            long packets = viewers.stream().mapToLong(Viewer::packets).sum() - packetsBefore;

            double megabitsEach = packets * TsPacket.SIZE * 8 / 1e6 / SECONDS / VIEWERS;
            card.note("Delivered to each viewer", megabitsEach, "Mbit/s");
            card.atMost("Short of the channel's video rate", Math.max(0, megabits - megabitsEach), 0, "Mbit/s");
            card.atMost("Processor", 100 * cpuSeconds / SECONDS, 50, "%");
            card.atMost(
                    "Gaps, all viewers",
                    viewers.stream().mapToLong(Viewer::gaps).sum(),
                    0,
                    "");
            card.atMost(
                    "Viewers cut off", viewers.stream().filter(Viewer::hasEnded).count(), 0, "");
            card.note("Peak resident", Usage.peakResidentMegabytes(pid), "MB");
            card.note(
                    "Bytes waiting for the stalled viewer",
                    stalled.getInputStream().available(),
                    "");
        }
        card.exit();
    }
}
