package org.mendcast.bridge.dvb;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.slf4j.LoggerFactory;

/** This machine's DVB adapters, for the rest of the bridge. */
public final class DvbAdapters {
    private static final String BAD_LINES = "channel list of ";

    private final Node node;
    private final DvbHost host;
    private final AtomicLong overflows;

    /** Never more than there are tuners. */
    private final Set<String> urlsWithBadLines = ConcurrentHashMap.newKeySet();

    public DvbAdapters(Node node) {
        this(node, DvbHost.thisMachine());
    }

    DvbAdapters(Node node, DvbHost host) {
        this.node = node;
        this.host = host;
        this.overflows = node.overflows().counter("dvb_kernel_buffer");
        node.settings()
                .onChange(
                        SettingTable.TUNER,
                        urls -> urlsWithBadLines.forEach(url -> {
                            if (!urls.contains(url)) {
                                onBadLines(url, "");
                            }
                        }));
    }

    /**
     * The device that a {@code dvb://} URL names. Making one touches nothing.
     *
     * @throws IllegalArgumentException with a message for the household if the URL is not well formed
     */
    public TunerDevice device(String url) {
        DvbUrl parsed = followingTheDataFolder(DvbUrl.parse(url));
        return new DvbTuner(
                parsed,
                host,
                node.folder().file("scan-dvb" + parsed.adapter() + ".json", StoredScan.class),
                overflows,
                sentence -> onBadLines(url, sentence));
    }

    /** Every adapter that is plugged in, by the URL under which it can be added and then scanned. */
    public Map<String, DeviceInfo> find() {
        Map<String, DeviceInfo> found = new LinkedHashMap<>();
        for (int number : host.adapters()) {
            Adapter adapter = new Adapter(host, number, "");
            try {
                adapter.probe();
            } catch (TunerException e) {
                // It is listed all the same: trying to add it tells the household what is wrong.
                LoggerFactory.getLogger(DvbAdapters.class).debug("Cannot ask {}: {}", adapter, e.getMessage());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                break;
            }
            found.put("dvb://" + number, adapter.info());
        }
        return found;
    }

    /**
     * Keeps an uploaded channel list in the data folder, in place of the adapter's last one, and returns the tuner URL
     * that uses it.
     *
     * @throws Refusal if it holds no channel or cannot be saved
     */
    public String saveChannelList(int adapter, byte[] content) {
        if (!host.adapters().contains(adapter)) {
            throw new Refusal("There is no DVB adapter " + adapter + ". Plug it in first.");
        }
        try {
            ListFile.of(content, "That file", List.of());
        } catch (TunerException unusable) {
            throw new Refusal(String.valueOf(unusable.getMessage()), unusable);
        }
        Path file = uploadedList(adapter);
        AtomicFiles.write(file, content);
        return DvbUrl.of(adapter, file);
    }

    private Path uploadedList(int adapter) {
        return node.folder().path().resolve("channels-dvb" + adapter + ".conf");
    }

    /** A URL names an uploaded list by its full path, which is wrong once the data folder has moved. */
    private DvbUrl followingTheDataFolder(DvbUrl url) {
        Path uploaded = uploadedList(url.adapter());
        boolean moved = url.channels()
                .filter(named -> named.endsWith(uploaded.getFileName()) && !Files.exists(named))
                .isPresent();
        return moved && Files.exists(uploaded) ? url.withChannels(uploaded) : url;
    }

    /** A tuner that is only being tried leaves no standing problem. */
    private void onBadLines(String url, String sentence) {
        if (!sentence.isEmpty() && node.settings().get(SettingTable.TUNER).contains(url)) {
            urlsWithBadLines.add(url);
            node.problems().report(BAD_LINES + url, sentence);
        } else if (urlsWithBadLines.remove(url)) {
            node.problems().clear(BAD_LINES + url);
        }
    }
}
