package org.mendcast.bridge.api;

import io.prometheus.metrics.model.snapshots.Labels;
import io.undertow.server.HttpHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.mendcast.bridge.history.Tally;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.peer.MemberView;
import org.mendcast.bridge.pool.TunerView;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.engine.repair.PeerReport;
import org.mendcast.engine.tuner.Signal;

/** What {@code /metrics} says. It needs no login, so members appear by id, and neither names nor addresses do. */
final class Metrics {
    private final Exposition out = new Exposition();
    private final Parts parts;
    private final Television television;

    private Metrics(Parts parts) {
        this.parts = parts;
        this.television = parts.television();
    }

    static HttpHandler scrape(Parts parts) {
        Metrics metrics = new Metrics(parts);
        metrics.addRepair();
        metrics.addChannels();
        metrics.addTuners();
        metrics.addMembers();
        metrics.addProcess();
        return metrics.out.reply();
    }

    private void addRepair() {
        Map<Labels, Tally> totals = new HashMap<>();
        parts.history()
                .recent()
                .totals()
                .forEach((entryId, total) -> television
                        .lineup()
                        .byId(entryId)
                        .ifPresent(entry -> totals.put(Labels.of("channel", entry.number()), total)));
        out.counter("mendcast_released_packets", "Packets passed on to viewers.", totals, Tally::packets);
        out.counter("mendcast_lost_packets", "Packets that the first aerial missed.", totals, Tally::lostPackets);
        out.counter("mendcast_repaired_packets", "Lost packets that were repaired.", totals, Tally::repairedPackets);
        out.counter("mendcast_unrepaired_packets", "Lost packets that stayed lost.", totals, Tally::unrepairedPackets);
        out.counter("mendcast_mended_glitches", "Glitches that were wholly mended.", totals, Tally::mendedGlitches);
        out.counter("mendcast_visible_glitches", "Glitches that reached viewers.", totals, Tally::visibleGlitches);
    }

    private void addChannels() {
        Map<Labels, ChannelView> open =
                labelled(television.channels(), channel -> Labels.of("channel", channel.number()));
        out.gauge(
                "mendcast_viewers",
                "Streams being served.",
                open,
                channel -> channel.viewers().size());
        out.gauge(
                "mendcast_helpers",
                "Members that receive it too.",
                open,
                channel -> channel.report().helpers().size());
        out.gauge(
                "mendcast_delay_seconds",
                "How long it is held.",
                open,
                channel -> channel.report().delayNanos() / 1e9);
        out.counter(
                "mendcast_concealed_picture_seconds",
                "How long the picture has been a repeat, wholly or in part, since the channel was opened.",
                open,
                channel -> channel.concealedPicture().toMillis() / 1e3);
        out.counter(
                "mendcast_concealed_sound_seconds",
                "How long silence has stood in for its first sound track.",
                open,
                channel -> channel.concealedSound().toMillis() / 1e3);
    }

    private void addTuners() {
        Map<Labels, TunerView> devices =
                labelled(television.tuners().views(), tuner -> Labels.of("tuner", tuner.url()));
        out.gauge("mendcast_tuner_up", "1 if the device can be used.", devices, tuner -> tuner.usable() ? 1 : 0);
        out.gauge("mendcast_tuners_in_use", "The device's tuners that are taken.", devices, TunerView::tunersInUse);
        Map<Labels, TuningView> tuned = labelled(
                television.tuners().tunings(),
                tuning -> Labels.of("tuner", tuning.tunerUrl(), "multiplex", tuning.multiplex()));
        out.counter("mendcast_aerial_good_packets", "Intact since tuning.", tuned, TuningView::goodPackets);
        out.counter("mendcast_aerial_damaged_packets", "Damaged since tuning.", tuned, TuningView::damagedPackets);
        out.gauge(
                "mendcast_signal_strength_ratio",
                "From 0 to 1.",
                tuned,
                tuning -> ratio(tuning, Signal::strengthPercent));
        out.gauge(
                "mendcast_signal_quality_ratio",
                "From 0 to 1.",
                tuned,
                tuning -> ratio(tuning, Signal::qualityPercent));
    }

    private void addMembers() {
        Map<Labels, PeerReport> peers = labelled(
                television.peers(), peer -> Labels.of("member", peer.peer().toString()));
        out.counter("mendcast_member_given_packets", "Packets that it gave.", peers, PeerReport::packetsFromPeer);
        out.counter("mendcast_member_taken_packets", "Packets that it took.", peers, PeerReport::packetsToPeer);
        out.counter("mendcast_member_outvoted_packets", "Packets that were wrong.", peers, PeerReport::outvotedPackets);
        Map<Labels, MemberView> linked = labelled(
                parts.group().members().stream()
                        .filter(member -> member.connection() != MemberView.Connection.NONE)
                        .toList(),
                member -> Labels.of("member", member.id().toString()));
        out.gauge("mendcast_linked_members", "Members with a link to this household.", linked.size());
        out.counter("mendcast_member_received_bytes", "Bytes from it.", linked, MemberView::bytesIn);
        out.counter("mendcast_member_sent_bytes", "Bytes to it.", linked, MemberView::bytesOut);
        out.gauge(
                "mendcast_member_round_trip_seconds",
                "The link's round trip.",
                linked,
                member -> member.roundTrip().isZero()
                        ? Double.NaN
                        : member.roundTrip().toNanos() / 1e9);
    }

    private void addProcess() {
        out.counter(
                "mendcast_overflows",
                "How often a queue, table, cache or rate limit was full, or input was dropped.",
                labelled(parts.node().overflows().all().entrySet(), counter -> Labels.of("name", counter.getKey())),
                Map.Entry::getValue);
        out.gauge(
                "mendcast_problems",
                "Problems that the page shows now.",
                parts.node().problems().all().size());
        out.gauge(
                "mendcast_version",
                "1, labelled with the release.",
                Map.of(Labels.of("version", Version.NUMBER), 1),
                one -> one);
        out.counter(
                "mendcast_engine_lock_held_seconds",
                "How long the engine's lock has been held in all.",
                Map.of(Labels.EMPTY, parts.node().engine().heldInAll()),
                time -> time.toNanos() / 1e9);
        out.gauge(
                "mendcast_engine_lock_longest_hold_seconds",
                "The longest that it was held at a time, in the last one to two minutes.",
                parts.node().engine().longestRecentHold().toNanos() / 1e9);
        Runtime runtime = Runtime.getRuntime();
        out.gauge("mendcast_heap_used_bytes", "Java heap in use.", (double)
                (runtime.totalMemory() - runtime.freeMemory()));
        out.gauge("process_resident_memory_bytes", "Resident memory.", residentBytes());
        ProcessHandle.current()
                .info()
                .totalCpuDuration()
                .ifPresent(cpu -> out.counter(
                        "process_cpu_seconds",
                        "Processor time.",
                        Map.of(Labels.EMPTY, cpu),
                        time -> time.toNanos() / 1e9));
    }

    private static <T> Map<Labels, T> labelled(Collection<T> subjects, Function<T, Labels> labels) {
        Map<Labels, T> byLabels = new HashMap<>();
        subjects.forEach(subject -> byLabels.putIfAbsent(labels.apply(subject), subject));
        return byLabels;
    }

    private static double ratio(TuningView tuning, ToIntFunction<Signal> figure) {
        int percent = tuning.signal().map(figure::applyAsInt).orElse(Signal.UNKNOWN);
        return percent == Signal.UNKNOWN ? Double.NaN : percent / 100.0;
    }

    private static double residentBytes() {
        try {
            return Files.readAllLines(Path.of("/proc/self/status")).stream()
                    .filter(line -> line.startsWith("VmRSS:"))
                    .mapToDouble(line -> 1024.0 * Long.parseLong(line.replaceAll("\\D", "")))
                    .findFirst()
                    .orElse(Double.NaN);
        } catch (IOException notLinux) {
            return Double.NaN;
        }
    }
}
