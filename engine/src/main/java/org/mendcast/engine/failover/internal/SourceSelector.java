package org.mendcast.engine.failover.internal;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.ChannelReport;

/** Decides which of a channel's paths the viewers are shown. */
final class SourceSelector {
    /*
     * A change of source is never free, so the leader stays unless one of these holds:
     *
     * - It is silent, and no longer merely late. Backlogs make up for the wait.
     * - It has been damaged for some seconds, and another path far less.
     * - It is a fallback and about to show a hole, while a preferred path has lately done no worse. This is what keeps
     *   a second source from doing harm.
     * - It is a fallback of another encoding, and a preferred path has been clean for a while. That while doubles each
     *   time that the preferred path fails again soon.
     *
     * Going down the list takes a wide margin and going up takes none, so two like sources do not flap.
     */

    /** How long the start waits for a preferred source when another is there already. */
    private static final long START_PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(1_500);

    /** Beyond the delay, for timers and for tuners that deliver in bursts. */
    private static final long LATENESS_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long LEAST_COMPARED_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final long LEAST_LEAD_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final int ERRORED_SECONDS_TO_LEAVE = 3;
    private static final int TIMES_WORSE_TO_LEAVE = 3;

    private static final long SHORTEST_PROBATION_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final long LONGEST_PROBATION_NANOS = TimeUnit.SECONDS.toNanos(640);
    private static final long RELAPSE_NANOS = TimeUnit.MINUTES.toNanos(5);

    /** An overlap takes a millisecond to find, and changes only when a source changes its encoding. */
    private static final long OVERLAP_LIFE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private record KnownOverlap(Overlap overlap, long nanos) {}

    private final List<Feed> feeds;
    private final Switchover switchover;
    private final LeaderReports reports = new LeaderReports();
    private final Map<RepairPath, KnownOverlap> overlaps = new HashMap<>();

    /** Replaced and never changed, since paths come and go while they are gone through. */
    private List<RepairPath> paths = List.of();

    private @Nullable RepairPath leader;
    private long maxDelayNanos;
    private long ledSinceNanos;
    private long probationNanos = SHORTEST_PROBATION_NANOS;
    private boolean returned;
    private boolean awaitsKeyFrame;
    private boolean stopped;
    private long takeovers;

    SourceSelector(ChannelOutput output, List<Feed> feeds, Overflows overflows) {
        this.feeds = feeds;
        switchover = new Switchover(output, overflows);
    }

    void setMaxDelayNanos(long nanos) {
        maxDelayNanos = nanos;
    }

    List<RepairPath> paths() {
        return paths;
    }

    @Nullable
    RepairPath leader() {
        return leader;
    }

    void add(RepairPath path) {
        paths = Stream.concat(paths.stream(), Stream.of(path)).toList();
    }

    void remove(RepairPath path) {
        paths = paths.stream().filter(other -> !other.equals(path)).toList();
        overlaps.remove(path);
    }

    /** Nothing more goes to the output. */
    void stop() {
        stopped = true;
    }

    boolean isPlaying(long nowNanos) {
        return leader != null && leader.errors.silenceNanos(nowNanos) < patienceNanos();
    }

    ChannelReport report() {
        return reports.total();
    }

    long takeovers() {
        return takeovers;
    }

    /** Spreads the work that a takeover would otherwise have to do at once. */
    void indexAhead() {
        if (paths.size() > 1 && paths.stream().allMatch(path -> path.backlog.spanNanos() > OVERLAP_LIFE_NANOS)) {
            switchover.shown.index();
        }
    }

    void onBlock(RepairPath path, ErrorHistory.Verdict verdict, long nowNanos) {
        if (stopped || !paths.contains(path)) {
            return;
        }
        if (path.equals(leader)) {
            RepairPath better = verdict.hasGap() && paths.size() > 1 ? avoiderOfHole(path, verdict, nowNanos) : null;
            if (better != null) {
                lead(better, nowNanos);
            } else {
                switchover.advance(path.backlog, awaitsKeyFrame, nowNanos);
            }
        }
        review(nowNanos);
    }

    void review(long nowNanos) {
        RepairPath current = leader;
        if (stopped || (current != null && paths.size() == 1 && !awaitsKeyFrame)) {
            return;
        }
        RepairPath next = current == null ? firstLeader(nowNanos) : successorOfSilent(current, nowNanos);
        if (next == null && current != null && !switchover.isSplicing()) {
            RepairPath better = betterThan(current, nowNanos);
            awaitsKeyFrame = better != null
                    && !overlap(better, nowNanos).sameEncoding()
                    && !Splice.isGoodMoment(switchover.shown, better.backlog);
            next = awaitsKeyFrame ? null : better;
            if (better == null) {
                switchover.advance(current.backlog, false, nowNanos);
            }
        }
        if (next != null) {
            lead(next, nowNanos);
        }
    }

    private @Nullable RepairPath firstLeader(long nowNanos) {
        RepairPath best = paths.stream()
                .filter(path -> path.errors.hasStarted())
                .min(Comparator.comparingInt(RepairPath::rank))
                .orElse(null);
        boolean awaitsBetter = best != null
                && feeds.stream()
                        .anyMatch(
                                feed -> feed.rank() < best.rank() && nowNanos - feed.addedNanos < START_PATIENCE_NANOS);
        return awaitsBetter ? null : best;
    }

    private @Nullable RepairPath successorOfSilent(RepairPath current, long nowNanos) {
        long inputSilenceNanos = current.inputSilenceNanos(nowNanos);
        long silenceNanos = current.errors.silenceNanos(nowNanos);
        if (Math.max(inputSilenceNanos, silenceNanos) < Feed.SILENCE_NANOS) {
            return null;
        }
        if (silenceNanos >= patienceNanos()) {
            return best(current, path -> true, nowNanos);
        }
        if (current.hasHelpers()) {
            // Members keep it going, but only up to the outage limit, and at their cost.
            return inputSilenceNanos < patienceNanos()
                    ? null
                    : best(current, path -> path.rank() <= current.rank(), nowNanos);
        }
        if (Math.min(inputSilenceNanos, silenceNanos) < ErrorHistory.OUTAGE_NANOS) {
            return null;
        }
        // With no tuner, it cannot be merely late.
        return best(
                current,
                path -> path.errors.erroredTenths(ErrorHistory.OUTAGE_NANOS, nowNanos) == 0
                        && (current.feeds.isEmpty() || continuesAtOnce(path, nowNanos)),
                nowNanos);
    }

    /** The path to change to instead of showing the leader's latest block, which has a hole. */
    private @Nullable RepairPath avoiderOfHole(RepairPath current, ErrorHistory.Verdict verdict, long nowNanos) {
        if (switchover.isSplicing()) {
            return null;
        }
        if (verdict == ErrorHistory.Verdict.RESUMPTION) {
            long outageNanos = Math.min(current.backlog.last().waitNanos(), patienceNanos());
            return best(current, path -> path.errors.cleanNanos(nowNanos) > outageNanos, nowNanos);
        }
        return best(current, path -> path.rank() < current.rank() && isNoWorse(path, current, nowNanos), nowNanos);
    }

    /** Over all its history, or since its last error if the leader has had several since. */
    private static boolean isNoWorse(RepairPath path, RepairPath current, long nowNanos) {
        long spanNanos = path.errors.observedNanos(nowNanos);
        long cleanNanos = Math.min(spanNanos, path.errors.cleanNanos(nowNanos));
        return path.errors.erroredTenths(spanNanos, nowNanos) <= current.errors.erroredTenths(spanNanos, nowNanos)
                || (isClean(path, nowNanos) && current.errors.erroredTenths(cleanNanos, nowNanos) > 1);
    }

    private @Nullable RepairPath betterThan(RepairPath current, long nowNanos) {
        if (nowNanos - ledSinceNanos < LEAST_LEAD_NANOS) {
            return null;
        }
        return best(
                current,
                path -> isFarBetter(path, current, nowNanos) || hasServedProbation(path, current, nowNanos),
                nowNanos);
    }

    private static boolean isFarBetter(RepairPath path, RepairPath current, long nowNanos) {
        long spanNanos = path.errors.observedNanos(nowNanos);
        return spanNanos >= LEAST_COMPARED_NANOS
                && current.errors.erroredSeconds(spanNanos, nowNanos) >= ERRORED_SECONDS_TO_LEAVE
                && current.errors.cleanNanos(nowNanos) < ErrorHistory.OUTAGE_NANOS
                && TIMES_WORSE_TO_LEAVE * path.errors.erroredTenths(spanNanos, nowNanos)
                        < current.errors.erroredTenths(spanNanos, nowNanos);
    }

    /** With the same encoding there is nothing to gain by going back. */
    private boolean hasServedProbation(RepairPath path, RepairPath current, long nowNanos) {
        return path.rank() < current.rank()
                && path.errors.cleanNanos(nowNanos) >= probationNanos
                && !overlap(path, nowNanos).sameEncoding();
    }

    private static boolean isClean(RepairPath path, long nowNanos) {
        return path.errors.cleanNanos(nowNanos) > ErrorHistory.OUTAGE_NANOS;
    }

    /** Whether changing to a path would cost neither a packet nor a pause. */
    private boolean continuesAtOnce(RepairPath path, long nowNanos) {
        Overlap overlap = overlap(path, nowNanos);
        return overlap.sameEncoding() && overlap.lagNanos() < Feed.SILENCE_NANOS;
    }

    /** Of the other paths that flow and qualify, the preferred one, unless it is damaged and another is not. */
    private @Nullable RepairPath best(RepairPath current, Predicate<RepairPath> qualifies, long nowNanos) {
        return paths.stream()
                .filter(path -> !path.equals(current) && path.errors.isFlowing(nowNanos) && qualifies.test(path))
                .min(Comparator.comparing(
                                (RepairPath path) -> path.errors.erroredSeconds(ErrorHistory.WINDOW_NANOS, nowNanos)
                                        >= ERRORED_SECONDS_TO_LEAVE)
                        .thenComparingInt(RepairPath::rank))
                .orElse(null);
    }

    private Overlap overlap(RepairPath path, long nowNanos) {
        KnownOverlap known = overlaps.get(path);
        if (known == null || nowNanos - known.nanos() > OVERLAP_LIFE_NANOS) {
            known = new KnownOverlap(Overlap.of(path.backlog, switchover.shown), nowNanos);
            overlaps.put(path, known);
        }
        return known.overlap();
    }

    /** How long the leader's output may pause while it is only late. */
    private long patienceNanos() {
        return Math.max(ErrorHistory.OUTAGE_NANOS, maxDelayNanos + LATENESS_NANOS);
    }

    private void lead(RepairPath next, long nowNanos) {
        if (leader != null) {
            takeovers++;
            if (next.rank() > leader.rank()) {
                boolean relapse = returned && nowNanos - ledSinceNanos < RELAPSE_NANOS;
                probationNanos =
                        relapse ? Math.min(2 * probationNanos, LONGEST_PROBATION_NANOS) : SHORTEST_PROBATION_NANOS;
            }
            returned = next.rank() < leader.rank();
        }
        leader = next;
        ledSinceNanos = nowNanos;
        overlaps.clear();
        reports.onLeader(next);
        switchover.changeTo(next.backlog);
        awaitsKeyFrame = false;
        switchover.advance(next.backlog, false, nowNanos);
    }
}
