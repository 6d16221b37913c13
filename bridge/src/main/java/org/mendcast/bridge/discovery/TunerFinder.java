package org.mendcast.bridge.discovery;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.mendcast.bridge.dvb.DvbAdapters;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.hdhomerun.Discovery;
import org.mendcast.hdhomerun.HdHomeRun;

/** Shows the household which tuners it could add. Any thread may call, but not under the engine lock. */
public final class TunerFinder {
    private static final long DESCRIPTION_PATIENCE_MILLIS = 2_000;

    /**
     * A tuner that is there now.
     *
     * @param url what to add it as
     * @param device whose ID tells whether it is already in use, perhaps under another URL
     */
    public record Candidate(String url, DeviceInfo device) {}

    private final HdHomeRuns hdHomeRuns;
    private final DvbAdapters adapters;
    private final Supplier<String> ownDeviceId;

    public TunerFinder(HdHomeRuns hdHomeRuns, DvbAdapters adapters, Supplier<String> ownDeviceId) {
        this.hdHomeRuns = hdHomeRuns;
        this.adapters = adapters;
        this.ownDeviceId = ownDeviceId;
    }

    /** The HDHomeRuns that answer, if discovery is on, then this machine's adapters. Takes up to three seconds. */
    public synchronized List<Candidate> find() {
        List<CompletableFuture<Candidate>> described = hdHomeRuns.search().stream()
                .filter(found -> !found.announcement().deviceId().equals(ownDeviceId.get()))
                .map(TunerFinder::describe)
                .toList();
        List<Candidate> candidates =
                new ArrayList<>(described.stream().map(CompletableFuture::join).toList());
        adapters.find().forEach((url, device) -> candidates.add(new Candidate(url, device)));
        return candidates;
    }

    /**
     * Keeps an uploaded dvbv5, zap or VDR list for a DVB adapter, and returns the tuner URL to add.
     *
     * @throws Refusal if there is no such adapter, or the list holds no channel or cannot be saved
     */
    public String saveChannelList(int adapter, byte[] content) {
        return adapters.saveChannelList(adapter, content);
    }

    /** An answer to discovery has neither name nor model. A device that is slow to tell them is listed without. */
    private static CompletableFuture<Candidate> describe(Discovery.Found found) {
        DeviceInfo bare = new DeviceInfo(
                found.announcement().deviceId(),
                "HDHomeRun",
                "",
                found.announcement().tunerCount());
        Supplier<DeviceInfo> ask = () -> {
            try {
                return new HdHomeRun(URI.create(found.url())).describe();
            } catch (TunerException | IllegalArgumentException silent) {
                return bare;
            }
        };
        return CompletableFuture.supplyAsync(ask, task -> Threads.start("tuner-finder", task))
                .completeOnTimeout(bare, DESCRIPTION_PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
                .thenApply(device -> new Candidate(found.url(), device));
    }
}
