package org.mendcast.bridge.lineup;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerText;
import org.mendcast.plugin.face.ListedChannel;

/**
 * The last good list of channels. It is served from the first moment and however long a tuner is away, because one
 * empty answer makes a media server erase its timers. Reading never blocks; changes write the file, so they must not be
 * made under the engine lock.
 */
public final class Lineup {
    static final String FILE_NAME = "lineup.json";

    /** A device's channels past this many are left out and counted. A satellite position has under 2,000. */
    static final int MAX_CHANNELS_PER_TUNER = 5000;

    private static final int MAX_NAME_CHARS = 100;

    private final StoredFile<StoredLineup> file;
    private final Problems problems;
    private final AtomicLong overflows;
    private volatile StoredLineup state;
    private volatile Map<ServiceKey, List<LineupEntry>> byService = Map.of();
    private boolean unsaved;

    /** A damaged file is reported and left alone, and the lineup then lives in memory. */
    public Lineup(DataDirectory folder, Problems problems, Overflows overflows, Supplier<String> newDeviceId) {
        this.problems = problems;
        this.overflows = overflows.counter("lineup_channels");
        file = folder.file(FILE_NAME, StoredLineup.class);
        Optional<StoredLineup> stored = Optional.empty();
        try {
            stored = file.read();
        } catch (Refusal damaged) {
            problems.report(FILE_NAME, damaged.getMessage());
        }
        state = stored.orElseGet(() -> new StoredLineup(newDeviceId.get(), 1, Map.of(), List.of()));
        unsaved = stored.isEmpty();
        adopt(state);
    }

    /** Eight hexadecimal digits, made once. */
    public String deviceId() {
        return state.deviceId();
    }

    /** Every channel that a tuner lists, hidden and copy-protected ones too, in the order of their numbers. */
    public List<LineupEntry> entries() {
        return state.entries().stream().filter(LineupEntry::present).toList();
    }

    /** What media servers are told of. */
    public List<ListedChannel> listed() {
        return state.entries().stream()
                .filter(LineupEntry::listed)
                .map(LineupEntry::asListed)
                .toList();
    }

    public Optional<LineupEntry> find(Predicate<LineupEntry> wanted) {
        return state.entries().stream()
                .filter(LineupEntry::present)
                .filter(wanted)
                .findFirst();
    }

    public Optional<LineupEntry> byId(int id) {
        return find(entry -> entry.id() == id);
    }

    /** The number of a channel that was joined to another finds that one. */
    public Optional<LineupEntry> byNumber(String number) {
        return find(entry -> entry.number().equals(number))
                .or(() -> state.entries().stream()
                        .filter(entry -> entry.number().equals(number))
                        .findFirst()
                        .flatMap(absent -> byId(absent.joinedTo())));
    }

    /** The numbers of the channels that were joined to this one. */
    public List<String> formerNumbers(LineupEntry channel) {
        return state.entries().stream()
                .filter(entry -> entry.joinedTo() == channel.id())
                .map(LineupEntry::number)
                .toList();
    }

    /** The channels that can deliver a service as it was broadcast. */
    public List<LineupEntry> carrying(ServiceKey service) {
        return byService.getOrDefault(service, List.of());
    }

    /** The transport streams that the household's channels are known to lie in. */
    public Set<Integer> transportStreamIds() {
        return byService.keySet().stream().map(ServiceKey::transportStreamId).collect(Collectors.toSet());
    }

    /** What a device last said of itself. */
    public Optional<DeviceInfo> tuner(String tunerUrl) {
        return Optional.ofNullable(state.tuners().get(tunerUrl));
    }

    public List<Source> sourcesOf(String tunerUrl) {
        return entries().stream()
                .flatMap(entry -> entry.sources().stream())
                .filter(source -> source.tunerUrl().equals(tunerUrl))
                .toList();
    }

    /** Takes a device's answer. An empty list, as during a scan or after a reset, leaves its channels as they were. */
    public synchronized void onListed(String tunerUrl, DeviceInfo device, List<TunerChannel> channels) {
        List<TunerChannel> kept = channels.subList(0, Math.min(channels.size(), MAX_CHANNELS_PER_TUNER));
        overflows.addAndGet(channels.size() - kept.size());
        StoredLineup next = kept.isEmpty() ? state : reconciled(state, tunerUrl, kept);
        Map<String, DeviceInfo> tuners = new HashMap<>(next.tuners());
        tuners.put(tunerUrl, device);
        adopt(new StoredLineup(next.deviceId(), next.nextId(), tuners, next.entries()));
    }

    /** Drops the channels of every other device. They get their numbers and edits back if they return. */
    public synchronized void keepOnly(Collection<String> tunerUrls) {
        StoredLineup next = state;
        Map<String, DeviceInfo> tuners = new HashMap<>(state.tuners());
        for (String url : state.tuners().keySet()) {
            if (!tunerUrls.contains(url)) {
                next = reconciled(next, url, List.of());
                tuners.remove(url);
            }
        }
        adopt(new StoredLineup(next.deviceId(), next.nextId(), tuners, next.entries()));
    }

    /** Drops one device's channels, as {@link #keepOnly} does. */
    public synchronized void drop(String tunerUrl) {
        keepOnly(state.tuners().keySet().stream()
                .filter(url -> !url.equals(tunerUrl))
                .toList());
    }

    /** Notes which services a tuned multiplex turned out to carry, for devices that do not tell. */
    public synchronized void onPat(String tunerUrl, String multiplex, Pat pat) {
        UnaryOperator<Source> learn = source -> {
            TunerChannel channel = source.channel();
            if (!source.tunerUrl().equals(tunerUrl) || !channel.multiplex().equals(multiplex)) {
                return source;
            }
            return pat.programs().stream()
                    .filter(it ->
                            channel.programNumber() == TunerChannel.UNKNOWN || channel.programNumber() == it.number())
                    .findFirst()
                    .map(program -> new ServiceKey(pat.transportStreamId(), program.number()))
                    .filter(service -> !source.service().equals(Optional.of(service)))
                    .map(service -> new Source(tunerUrl, channel, service))
                    .orElse(source);
        };
        adopt(state.withEntries(state.entries().stream()
                .map(entry -> entry.present()
                        ? entry.withSources(entry.sources().stream().map(learn).toList())
                        : entry)
                .toList()));
    }

    /**
     * Stores the household's choices for a channel.
     *
     * @param number empty for the tuner's own
     * @param name empty for the tuner's own
     * @throws Refusal if the number is malformed or taken, or the file cannot be written; nothing changes then
     */
    public synchronized LineupEntry edit(int id, String number, String name, boolean hidden, boolean favourite) {
        LineupEntry old = existing(id);
        String next = ChannelNumbers.read(number.isBlank() ? old.listing().number() : number)
                .orElseThrow(() -> new Refusal("Give the channel a number such as 5 or 5.1."));
        byNumber(next).filter(other -> other.id() != id).ifPresent(other -> {
            throw new Refusal(other.name() + " has number " + next + ". Renumber it first, or choose another number.");
        });
        String line = TunerText.oneLine(name);
        if (line.length() > MAX_NAME_CHARS) {
            throw new Refusal("Keep the channel's name within " + MAX_NAME_CHARS + " characters.");
        }
        LineupEntry edited = new LineupEntry(
                id, next, line.equals(old.listing().name()) ? "" : line, hidden, favourite, old.sources(), true);
        // An absent channel that was keeping the number takes this one's former number.
        StoredLineup changed = state.withEntries(state.entries().stream()
                .map(entry -> entry.number().equals(next) ? entry.withNumber(old.number()) : entry)
                .map(entry -> entry.id() == id ? edited : entry)
                .sorted(Comparator.comparing(LineupEntry::number, ChannelNumbers.ORDER))
                .toList());
        commit(changed);
        return edited;
    }

    /**
     * Makes another channel's sources the last of this one's. The other leaves the list, and its number plays this one.
     *
     * @throws Refusal if either is gone, or the file cannot be written; nothing changes then
     */
    public synchronized LineupEntry join(int id, int otherId) {
        commit(SourceEdits.join(state, existing(id), existing(otherId)));
        return existing(id);
    }

    /**
     * Makes one of a channel's sources a channel of its own, and returns that.
     *
     * @throws Refusal if it has no such source or no other, or the file cannot be written; nothing changes then
     */
    public synchronized LineupEntry split(int id, String sourceKey) {
        Source source = source(existing(id), sourceKey);
        commit(SourceEdits.split(state, existing(id), source));
        return find(entry -> entry.sources().contains(source)).orElseThrow();
    }

    /**
     * Puts some or all of a channel's sources first, in this order.
     *
     * @throws Refusal if it has no such source, or the file cannot be written; nothing changes then
     */
    public synchronized LineupEntry order(int id, List<String> sourceKeys) {
        LineupEntry channel = existing(id);
        commit(SourceEdits.order(
                state,
                channel,
                sourceKeys.stream().map(key -> source(channel, key)).toList()));
        return existing(id);
    }

    private LineupEntry existing(int id) {
        return byId(id).orElseThrow(() -> new Refusal("That channel is gone. Reload the list."));
    }

    private static Source source(LineupEntry channel, String key) {
        return channel.sources().stream()
                .filter(source -> source.key().equals(key))
                .findFirst()
                .orElseThrow(() -> new Refusal(channel.name() + " has no such source. Reload the list."));
    }

    private void commit(StoredLineup changed) {
        save(changed);
        publish(changed);
    }

    private StoredLineup reconciled(StoredLineup from, String tunerUrl, List<TunerChannel> channels) {
        Reconciler reconciler = new Reconciler(from.entries(), from.nextId(), tunerUrl, channels);
        List<LineupEntry> entries = reconciler.reconcile();
        overflows.addAndGet(reconciler.forgotten());
        return new StoredLineup(from.deviceId(), reconciler.nextId(), from.tuners(), entries);
    }

    /** What tuners say takes effect even if the disk refuses it. Saving is tried again at their next answer. */
    private void adopt(StoredLineup next) {
        unsaved |= !next.equals(state);
        publish(next);
        try {
            if (unsaved) {
                save(next);
            }
        } catch (Refusal failure) {
            problems.report(FILE_NAME, failure.getMessage());
        }
    }

    private void save(StoredLineup next) {
        file.write(next);
        unsaved = false;
        problems.clear(FILE_NAME);
    }

    private void publish(StoredLineup next) {
        state = next;
        Map<ServiceKey, List<LineupEntry>> index = new HashMap<>();
        for (LineupEntry entry : entries()) {
            entry.playableSources().stream()
                    .filter(source -> source.channel().asBroadcast())
                    .flatMap(source -> source.service().stream())
                    .distinct()
                    .forEach(service -> index.computeIfAbsent(service, unused -> new ArrayList<>())
                            .add(entry));
        }
        byService = index;
    }
}
