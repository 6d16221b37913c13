package org.mendcast.bridge.dvb;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerException;

/** The first half of a scan: dvbv5-scan tries the given places, and those that their networks' tables point to. */
final class Sweep {
    /** It reports at least once a frequency, and waits for a frequency's tables for well under a minute. */
    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(3);

    private final Adapter adapter;
    private final ScanProgress progress;
    private final List<ListEntry> found = new ArrayList<>();
    private final AtomicInteger tried = new AtomicInteger();
    private final AtomicInteger services = new AtomicInteger();
    private int planned;

    Sweep(Adapter adapter, ScanProgress progress) {
        this.adapter = adapter;
        this.progress = progress;
    }

    /**
     * dvbv5-scan tries a frequency only once and drives one port of a switch, so each delivery system and satellite
     * gets a pass of its own. A pass skips what an earlier one found.
     */
    List<ListEntry> run(List<Tuning> places) throws TunerException, InterruptedException {
        planned = places.size();
        var passes = places.stream()
                .collect(Collectors.groupingBy(
                        place -> place.system() + place.get(Tuning.SATELLITE),
                        LinkedHashMap::new,
                        Collectors.toList()));
        for (List<Tuning> pass : passes.values()) {
            List<Tuning> open = pass.stream().filter(this::isUnheard).toList();
            tried.addAndGet(pass.size() - open.size());
            if (!open.isEmpty()) {
                found.addAll(pass(open).stream()
                        .map(entry -> entry.withTuning(sameDish(entry.tuning(), open.get(0))))
                        .filter(entry -> isUnheard(entry.tuning()))
                        .toList());
            }
        }
        return found;
    }

    private boolean isUnheard(Tuning place) {
        return found.stream().noneMatch(entry -> entry.tuning().isSameMultiplex(place));
    }

    private static Tuning sameDish(Tuning heard, Tuning given) {
        Tuning tuning = heard;
        for (String key : List.of(Tuning.SATELLITE, Tuning.LNB)) {
            tuning = given.get(key).isEmpty() ? tuning : tuning.with(key, given.get(key));
        }
        return tuning;
    }

    private List<ListEntry> pass(List<Tuning> places) throws TunerException, InterruptedException {
        List<String> command = new ArrayList<>();
        // Into a pipe it would write its progress four kilobytes at a time.
        Optional<String> stdbuf = adapter.host().find("stdbuf").map(Object::toString);
        stdbuf.ifPresent(program -> command.addAll(List.of(program, "-oL")));
        command.addAll(adapter.command("dvbv5-scan", places.get(0)));
        String table = places.stream().map(place -> place.toSection("CHANNEL")).collect(Collectors.joining());
        try (Scratch input = Scratch.holding(table);
                Scratch output = Scratch.holding("")) {
            command.addAll(List.of("-o", output.path().toString(), input.path().toString()));
            follow(command);
            return ChannelList.read(ListFile.bytesOf(output.path()), List.of()).entries();
        }
    }

    private void follow(List<String> command) throws TunerException, InterruptedException {
        AtomicLong lines = new AtomicLong();
        try (Tool scan = Tool.start(command, line -> {
            lines.incrementAndGet();
            onLine(line);
        })) {
            for (long seen = 0; !scan.await(LONGEST_SILENCE); seen = lines.get()) {
                if (lines.get() == seen) {
                    throw adapter.failure("dvbv5-scan hangs");
                }
            }
            if (!scan.succeeded()) {
                throw adapter.failure(scan.complaint());
            }
        }
    }

    /** The networks' tables add frequencies as it goes, so the count may pass the plan. */
    private void onLine(String line) {
        if (line.startsWith("Scanning frequency")) {
            tried.incrementAndGet();
        } else if (line.startsWith("Service ") || line.startsWith("Virtual channel")) {
            services.incrementAndGet();
        } else {
            return;
        }
        int done = Math.max(0, tried.get() - 1);
        progress.onProgress(100 * done / Math.max(planned, done + 1), services.get());
    }
}
