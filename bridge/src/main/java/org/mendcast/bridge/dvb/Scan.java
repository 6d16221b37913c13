package org.mendcast.bridge.dvb;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.engine.si.Service;
import org.mendcast.engine.si.ServiceScanner;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;

/**
 * A search for channels. dvbv5-scan finds the multiplexes; then we listen to each ourselves, because it does not tell
 * codecs or scrambling, loses characters from names, and misses many networks' channel numbers.
 *
 * <p>Our users scan in the weather that they have. A multiplex that is not heard this time keeps its channels, unless
 * they turn up elsewhere.
 */
final class Scan {
    /** The network's table, which has the channel numbers, comes at least every ten seconds (ETSI TS 101 211, 4.4). */
    private static final Duration LISTENING_TIME = Duration.ofSeconds(12);

    private static final int SWEEP_PERCENT = 75;

    private final Adapter adapter;
    private final AtomicLong overflows;
    private final ScanProgress progress;

    Scan(Adapter adapter, AtomicLong overflows, ScanProgress progress) {
        this.adapter = adapter;
        this.overflows = overflows;
        this.progress = progress;
    }

    List<DvbChannel> run(List<Tuning> places, List<DvbChannel> earlier) throws TunerException, InterruptedException {
        List<ListEntry> entries = new Sweep(
                        adapter, (percent, count) -> progress.onProgress(percent * SWEEP_PERCENT / 100, count))
                .run(places);
        List<Tuning> multiplexes =
                entries.stream().map(ListEntry::tuning).distinct().toList();
        List<DvbChannel> found = new ArrayList<>();
        for (int i = 0; i < multiplexes.size(); i++) {
            Tuning tuning = multiplexes.get(i);
            int stillToHear = entries.size() * (multiplexes.size() - i) / multiplexes.size();
            progress.onProgress(
                    SWEEP_PERCENT + (100 - SWEEP_PERCENT) * i / multiplexes.size(), found.size() + stillToHear);
            List<DvbChannel> listed = entries.stream()
                    .filter(entry -> entry.tuning().equals(tuning) && entry.isPlayable())
                    .map(DvbChannel::of)
                    .toList();
            List<Service> heard = listen(tuning);
            found.addAll(heard.isEmpty() ? listed : channelsOf(heard, tuning, listed));
        }
        if (found.isEmpty()) {
            throw new TunerException(
                    TunerException.Kind.NO_SIGNAL,
                    adapter + " found no channel. Check the aerial. Any earlier channels are kept.");
        }
        return merge(found, earlier);
    }

    /** Empty if the signal has faded since the sweep. */
    private List<Service> listen(Tuning tuning) throws TunerException, InterruptedException {
        try (TunerStream stream = ZapStream.open(adapter, tuning, overflows)) {
            // If the signal fades, a read waits for ever.
            CompletableFuture<Void> deadline = CompletableFuture.runAsync(
                    stream::close, CompletableFuture.delayedExecutor(LISTENING_TIME.toMillis(), TimeUnit.MILLISECONDS));
            try {
                return servicesIn(stream);
            } finally {
                deadline.cancel(false);
            }
        } catch (TunerException e) {
            if (e.kind() != TunerException.Kind.NO_SIGNAL) {
                throw e;
            }
            return List.of();
        } catch (IOException e) {
            throw adapter.failure(String.valueOf(e.getMessage()));
        }
    }

    private static List<Service> servicesIn(TunerStream stream) throws IOException, InterruptedException {
        ServiceScanner scanner = new ServiceScanner();
        PacketFramer framer = new PacketFramer(scanner);
        byte[] buffer = new byte[16 << 10];
        int count;
        while (!scanner.isComplete() && (count = stream.read(buffer, 0, buffer.length)) >= 0) {
            framer.accept(buffer, 0, count);
        }
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        return scanner.services();
    }

    /** Where we missed a name or a number, dvbv5-scan may have caught it. */
    static List<DvbChannel> channelsOf(List<Service> heard, Tuning tuning, List<DvbChannel> listed) {
        return heard.stream()
                .filter(service -> service.kind() != Service.Kind.OTHER && !service.hidden())
                .map(service -> completed(DvbChannel.of(service, tuning), listed))
                .toList();
    }

    static List<DvbChannel> merge(List<DvbChannel> found, List<DvbChannel> earlier) {
        // The broadcast's own numbers come first, so that they win over those kept from before.
        List<DvbChannel> channels = new ArrayList<>();
        found.stream().filter(channel -> !channel.number().isEmpty()).forEach(channels::add);
        found.stream()
                .filter(channel -> channel.number().isEmpty())
                .forEach(channel -> channels.add(completed(channel, earlier)));
        earlier.stream()
                .filter(old -> found.stream()
                        .noneMatch(now -> now.tuning().isSameMultiplex(old.tuning()) || now.isSameService(old)))
                .forEach(channels::add);
        return DvbChannel.numbered(channels);
    }

    private static DvbChannel completed(DvbChannel channel, List<DvbChannel> others) {
        Optional<DvbChannel> same =
                others.stream().filter(channel::isSameService).findFirst();
        return same.map(other -> channel.called(
                        channel.number().isEmpty() ? other.number() : channel.number(),
                        channel.name().isEmpty() ? other.name() : channel.name()))
                .orElse(channel);
    }
}
