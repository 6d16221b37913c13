package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.frames.Alignment.Region;

/**
 * Decides from the helpers' listings what belongs where a window differs from them.
 *
 * <p>What the household has counts as a vote only where it claims to be whole. In a hole that a counter shows, the
 * version that most helpers have wins, and a tie leaves the hole. Where helpers have more and no counter shows a loss,
 * they must outnumber the helpers that side with the household. To replace bytes, they must outnumber those and the
 * household itself. A hole that no helper can fill whole gets what they have between them.
 */
final class Ballot {
    /** Sixteen lost packets hold at least this much, even where many are half empty. */
    private static final int LEAST_HIDDEN_BYTES = 8 * 184;

    /** One wrong packet spoils a few chunks at most. */
    private static final int MAX_CORRUPT_REGION_BYTES = 16 << 10;

    enum Damage {
        HOLES,
        /** A multiple of 16 packets is missing, which leaves counters in order. */
        HIDDEN_LOSS,
        /** A packet came with wrong bytes and no flag. */
        CORRUPTION
    }

    /** @param versions the same content as each of its voters lists it */
    record Verdict(Damage damage, int left, int right, List<Region> versions) {}

    private record Motion(int left, int right, List<Long> payload) {}

    private final Window window;
    private final List<Alignment> alignments;
    private final List<Verdict> verdicts = new ArrayList<>();
    private final List<Verdict> disputed = new ArrayList<>();
    private boolean doubtsOwnBytes;

    Ballot(Window window, List<Alignment> alignments) {
        this.window = window;
        this.alignments = alignments;
        count(alignments, false);
        if (!fillsEveryHole() && !alignments.isEmpty()) {
            count(List.of(new Alignment(window.entries, pooled())), true);
        }
        verdicts.sort(Comparator.comparingInt(Verdict::left));
    }

    /** In the order of the stream, and not overlapping. */
    List<Verdict> verdicts() {
        return verdicts;
    }

    boolean fillsEveryHole() {
        return verdicts.stream()
                        .filter(verdict -> verdict.versions().get(0).isWhole())
                        .mapToLong(verdict -> holes(verdict.left(), verdict.right()))
                        .sum()
                >= window.holes;
    }

    /** Whether a helper differs where the household seemed whole, so that more votes are worth having. */
    boolean doubtsOwnBytes() {
        return doubtsOwnBytes;
    }

    private void count(List<Alignment> voters, boolean lastResort) {
        Map<Motion, List<Region>> motions = new LinkedHashMap<>();
        for (Alignment voter : voters) {
            for (Region region : voter.regions()) {
                boolean usable = lastResort ? holes(region.left(), region.right()) > 0 : region.isWhole();
                if (usable && window.isInCore(region.left())) {
                    List<Long> payload = region.theirs().stream()
                            .skip(1)
                            .filter(Entry::isPayload)
                            .map(Entry::identity)
                            .toList();
                    motions.computeIfAbsent(
                                    new Motion(region.left(), region.right(), payload), motion -> new ArrayList<>())
                            .add(region);
                }
            }
        }
        List<List<Region>> ranked = new ArrayList<>(motions.values());
        ranked.sort(Comparator.<List<Region>>comparingInt(versions -> -versions.size())
                .thenComparingInt(
                        versions -> versions.get(0).right() - versions.get(0).left()));
        for (List<Region> versions : ranked) {
            Region region = versions.get(0);
            long equallyStrong = ranked.stream()
                    .filter(rival -> rival.size() >= versions.size())
                    .filter(rival ->
                            rival.get(0).left() == region.left() && rival.get(0).right() == region.right())
                    .count();
            if (equallyStrong > 1) {
                disputed.add(new Verdict(Damage.HOLES, region.left(), region.right(), versions));
            } else if (!overlaps(verdicts, region) && !overlaps(disputed, region)) {
                judge(region, versions);
            }
        }
    }

    private void judge(Region region, List<Region> versions) {
        int left = region.left();
        int right = region.right();
        if (holes(left, right) > 0) {
            verdicts.add(new Verdict(Damage.HOLES, left, right, versions));
            return;
        }
        List<Entry> ours = window.entries.subList(left, right);
        long surplus = size(region.theirs()) - size(ours);
        long against =
                alignments.stream().filter(voter -> voter.agrees(left, right)).count();
        if (surplus >= LEAST_HIDDEN_BYTES && Alignment.payloadBytes(region.theirs()) > Alignment.payloadBytes(ours)) {
            doubtsOwnBytes = true;
            if (versions.size() > against) {
                verdicts.add(new Verdict(Damage.HIDDEN_LOSS, left, right, versions));
            }
        } else if (surplus == 0
                && size(ours) <= MAX_CORRUPT_REGION_BYTES
                && region.theirs().stream().skip(1).anyMatch(Entry::isPayload)) {
            doubtsOwnBytes = true;
            if (versions.size() > against + 1) {
                verdicts.add(new Verdict(Damage.CORRUPTION, left, right, versions));
            }
        }
    }

    /** The first helper's listing with its holes filled from the others', for a stretch that is whole nowhere. */
    private List<Entry> pooled() {
        List<Entry> pool = alignments.get(0).theirs();
        for (Alignment other : alignments.subList(1, alignments.size())) {
            List<Entry> filled = new ArrayList<>();
            int copied = 0;
            for (Region region : new Alignment(pool, other.theirs()).regions()) {
                if (region.isWhole()
                        && pool.subList(region.left(), region.right()).stream().anyMatch(Entry::isHole)) {
                    filled.addAll(pool.subList(copied, region.left()));
                    filled.addAll(region.theirs());
                    copied = region.right();
                }
            }
            filled.addAll(pool.subList(copied, pool.size()));
            pool = filled;
        }
        return pool;
    }

    private long holes(int left, int right) {
        return window.entries.subList(left, right).stream()
                .filter(Entry::isHole)
                .count();
    }

    private static boolean overlaps(List<Verdict> taken, Region region) {
        return taken.stream().anyMatch(verdict -> verdict.left() < region.right() && region.left() < verdict.right());
    }

    private static long size(List<Entry> entries) {
        return entries.stream()
                .mapToLong(entry -> entry.length + entry.padding().length)
                .sum();
    }
}
