package org.mendcast.bridge.dvb;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.engine.tuner.ChannelNumbers;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An adapter and its channels, which come from the household's list or from a scan. */
final class DvbTuner implements TunerDevice {
    private static final Logger LOG = LoggerFactory.getLogger(DvbTuner.class);

    private final DvbUrl url;
    private final Adapter adapter;
    private final StoredFile<StoredScan> storedScan;
    private final AtomicLong overflows;
    private final Consumer<String> badLines;
    private volatile List<DvbChannel> channels = List.of();
    private volatile String lastChecksum = "";

    /** Each time the list is read, {@code badLines} gets a sentence about them, or an empty string. */
    DvbTuner(
            DvbUrl url,
            DvbHost host,
            StoredFile<StoredScan> storedScan,
            AtomicLong overflows,
            Consumer<String> badLines) {
        this.url = url;
        this.adapter = new Adapter(host, url.adapter(), url.lnb());
        this.storedScan = storedScan;
        this.overflows = overflows;
        this.badLines = badLines;
    }

    @Override
    public DeviceInfo describe() throws TunerException {
        try {
            adapter.probe();
            adapter.host().require("dvbv5-zap");
            return adapter.info();
        } catch (InterruptedException e) {
            throw stopped(e);
        }
    }

    @Override
    public Optional<DeviceInfo> describeWhileAway() {
        return Optional.of(adapter.info());
    }

    @Override
    public List<TunerChannel> channels() throws TunerException {
        ListFile file = readList();
        return ChannelNumbers.markMadeUp(
                load(file).stream().map(DvbChannel::toTunerChannel).toList(),
                file.list().entries().stream().map(ListEntry::number).collect(Collectors.toSet()));
    }

    @Override
    public TunerStream open(TunerChannel wanted) throws TunerException {
        Optional<DvbChannel> known = find(channels, wanted);
        DvbChannel channel = (known.isPresent() ? known : find(load(readList()), wanted))
                .orElseThrow(() -> new TunerException(
                        Kind.UNKNOWN_CHANNEL,
                        adapter + " no longer lists channel " + wanted.number() + ". Scan for channels again."));
        try {
            TunerStream multiplex = ZapStream.open(adapter, channel.tuning(), overflows);
            return channel.serviceId() > 0 ? multiplex : new ProgramByPid(multiplex, channel.pid());
        } catch (InterruptedException e) {
            throw stopped(e);
        }
    }

    private static Optional<DvbChannel> find(List<DvbChannel> channels, TunerChannel wanted) {
        return channels.stream()
                .filter(channel -> channel.multiplex().equals(wanted.multiplex()))
                .findFirst();
    }

    /** Interrupting the thread stops the scan. */
    @Override
    public void scan(ScanProgress progress) throws TunerException {
        ListFile file = readList();
        List<DvbChannel> earlier = load(file);
        try {
            List<DvbChannel> found = new Scan(adapter, overflows, progress).run(places(file, earlier), earlier);
            storedScan.write(new StoredScan(file.checksum(), found));
            channels = found;
            progress.onProgress(100, found.size());
        } catch (Refusal cannotSave) {
            throw new TunerException(Kind.FAILED, cannotSave.getMessage(), cannotSave);
        } catch (InterruptedException e) {
            throw stopped(e);
        }
    }

    /** What is known to be there, what the list names, and the region's plan if there is no list or the URL asks. */
    private List<Tuning> places(ListFile file, List<DvbChannel> earlier) throws TunerException, InterruptedException {
        List<Frontend> frontends = adapter.probe();
        List<Tuning> places = new ArrayList<>(file.list().multiplexes());
        earlier.forEach(channel -> places.add(channel.tuning()));
        if (url.channels().isEmpty() || url.plan().isPresent()) {
            places.addAll(BlindScan.places(Adapter.systemsOf(frontends), url.plan()));
        }
        List<Tuning> distinct = new ArrayList<>();
        for (Tuning place : places) {
            if (frontends.stream().anyMatch(frontend -> frontend.receives(place.system()))
                    && distinct.stream()
                            .noneMatch(it -> it.system().equals(place.system()) && it.isSameMultiplex(place))) {
                distinct.add(place);
            }
        }
        if (distinct.isEmpty()) {
            throw new TunerException(
                    Kind.FAILED,
                    "%s receives %s, and needs to be told where to start. Give it a table of dtv-scan-tables as its"
                                    .formatted(adapter, String.join(", ", Adapter.systemsOf(frontends)))
                            + " channel list.");
        }
        return distinct;
    }

    private ListFile readList() throws TunerException {
        if (url.channels().isEmpty()) {
            return ListFile.NONE;
        }
        ListFile file = ListFile.read(url.channels().get(), url.satellites());
        if (file.firstGuessedLine().isPresent() && !file.checksum().equals(lastChecksum)) {
            LOG.warn(
                    "Line {} of {} is not UTF-8, and is read as Latin-1. If names are garbled, save it as UTF-8.",
                    file.firstGuessedLine().getAsInt(),
                    url.channels().get());
        }
        lastChecksum = file.checksum();
        String complaint = file.list().complaint();
        badLines.accept(
                complaint.isEmpty()
                        ? ""
                        : "The channel list %s has lines that were passed over (%s). The rest is in use."
                                .formatted(url.channels().get(), complaint));
        return file;
    }

    private List<DvbChannel> load(ListFile file) throws TunerException {
        try {
            List<DvbChannel> loaded = storedScan
                    .read()
                    .filter(scan -> scan.listChecksum().equals(file.checksum()))
                    .map(StoredScan::channels)
                    .orElseGet(() -> DvbChannel.numbered(file.list().entries().stream()
                            .filter(ListEntry::isPlayable)
                            .map(DvbChannel::of)
                            .toList()));
            channels = loaded;
            return loaded;
        } catch (Refusal damaged) {
            throw new TunerException(Kind.FAILED, damaged.getMessage(), damaged);
        }
    }

    private TunerException stopped(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new TunerException(Kind.FAILED, adapter + " was told to stop.", cause);
    }
}
