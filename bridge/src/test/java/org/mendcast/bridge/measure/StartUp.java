package org.mendcast.bridge.measure;

import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.process.House;
import org.mendcast.bridge.process.Viewer;

/** How soon a fresh process answers, and how soon its first and second viewers get a picture. The worst of five. */
final class StartUp {
    private static final int RUNS = 5;

    private StartUp() {}

    public static void main(String[] arguments) throws Exception {
        DoubleSummaryStatistics answer = new DoubleSummaryStatistics();
        DoubleSummaryStatistics firstViewer = new DoubleSummaryStatistics();
        DoubleSummaryStatistics laterViewer = new DoubleSummaryStatistics();
        DoubleSummaryStatistics resident = new DoubleSummaryStatistics();
        try (StandIns air = new StandIns(1, 1, 1)) {
            for (int run = 0; run < RUNS; run++) {
                try (House house = new House(Path.of(arguments[0], "run" + run), air.url(0))) {
                    long startNanos = System.nanoTime();
                    // Gathering would tune the channel before the first viewer does.
                    house.start("--guide-gathering", "off", "--conceal", "off");
                    answer.accept((System.nanoTime() - startNanos) / 1e6);
                    house.awaitLineup();
                    try (Viewer first = new Viewer(house.httpPort(), 1)) {
                        house.serve().await("a first packet", () -> first.packets() > 0);
                        firstViewer.accept((first.firstPacketNanos() - air.lastTuneInNanos()) / 1e6);
                        // Each run joins at another point between two key frames.
                        Thread.sleep(2000 + 100L * run);
                        laterViewer.accept(millisToKeyFrame(house));
                    }
                    resident.accept(Usage.peakResidentMegabytes(house.serve().pid()));
                }
            }
        }
        Scorecard card = new Scorecard();
        card.note("From launch to discover.json, mean", answer.getAverage(), "ms");
        card.atMost("From launch to discover.json, worst", answer.getMax(), 2000, "ms");
        card.note("From the tuner's PAT and PMT to the first viewer, mean", firstViewer.getAverage(), "ms");
        card.atMost("From the tuner's PAT and PMT to the first viewer, worst", firstViewer.getMax(), 100, "ms");
        card.note("From a later viewer's request to its key frame, mean", laterViewer.getAverage(), "ms");
        card.atMost("From a later viewer's request to its key frame, worst", laterViewer.getMax(), 100, "ms");
        card.note("Peak resident", resident.getMax(), "MB");
        card.exit();
    }

    private static double millisToKeyFrame(House house) throws Exception {
        long askedNanos = System.nanoTime();
        try (Viewer later = new Viewer(house.httpPort(), 1)) {
            house.serve().await("a key frame", () -> later.firstKeyFrameNanos() != 0);
            return (later.firstKeyFrameNanos() - askedNanos) / 1e6;
        }
    }
}
