package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;

/**
 * Lines up two lists of chunks that cover the same stretch of time.
 *
 * <p>A longest common subsequence would do for pictures, but in black and silence every frame is like the next, and it
 * would close a hole by sliding them together. So time comes first. Frames that begin at the same time with the same
 * chunk are tied together, and each tie grows in both directions for as long as the chunks are equal. What is left are
 * runs that lost their frame's start, or whose times were upset by damage. Such a run is tied by a chunk that occurs
 * just once on either side between the neighbouring ties. Anything still loose is left to {@link Placement}, which
 * compares bytes.
 */
final class Alignment {
    private static final int LOOSE = -1;
    private static final int LEAST_FOREIGN_CHUNKS = 3;

    /**
     * A place where the lists part and meet again.
     *
     * @param left the last entry of ours before it, and {@code right} the first after it
     * @param theirs from the match of {@code left}, whose padding belongs to the region, up to that of {@code right}
     * @param resumes the time of the match of {@code right}
     */
    record Region(
            int left,
            int right,
            List<Entry> theirs,
            @Nullable Timestamps resumes) {
        boolean isWhole() {
            return theirs.stream().noneMatch(Entry::isHole);
        }
    }

    private final List<Entry> ours;
    private final List<Entry> theirs;
    private final int[] match;

    Alignment(List<Entry> ours, List<Entry> theirs) {
        this.ours = ours;
        this.theirs = new ArrayList<>(theirs);
        match = new int[ours.size()];
        Arrays.fill(match, LOOSE);
        tieEdge();
        tieByTime();
        forEachGap(this::grow);
        forEachGap(this::tieUnique);
        forEachGap(this::grow);
    }

    List<Entry> theirs() {
        return theirs;
    }

    /** The regions that have the same picture or sound, or the edge, somewhere before them, and some after. */
    List<Region> regions() {
        int firstPayload = ours.size();
        int lastPayload = -1;
        for (int i = 0; i < match.length; i++) {
            if (match[i] != LOOSE && (ours.get(i).isPayload() || ours.get(i).isEdge())) {
                firstPayload = Math.min(firstPayload, i);
                lastPayload = i;
            }
        }
        List<Region> regions = new ArrayList<>();
        int left = firstPayload;
        for (int right = left + 1; right <= lastPayload; right++) {
            if (match[right] != LOOSE) {
                if (right > left + 1 || match[right] > match[left] + 1) {
                    regions.add(new Region(
                            left, right, theirs.subList(match[left], match[right]), theirs.get(match[right]).stamp));
                }
                left = right;
            }
        }
        return regions;
    }

    /** Whether they have exactly our entries from {@code left} to {@code right}. */
    boolean agrees(int left, int right) {
        for (int i = left; i <= right; i++) {
            if (match[i] == LOOSE || match[i] - match[left] != i - left) {
                return false;
            }
        }
        return true;
    }

    /**
     * Whether this looks like another programme or encoding: most of each side is absent from the other. Holes
     * leave only one side with a surplus.
     */
    boolean differs() {
        List<Entry> onlyOurs = foreign(ours, theirs);
        return onlyOurs.size() >= LEAST_FOREIGN_CHUNKS
                && 2 * payloadBytes(onlyOurs) > payloadBytes(ours)
                && 2 * payloadBytes(foreign(theirs, ours)) > payloadBytes(theirs);
    }

    boolean sharesPayload() {
        for (int i = 0; i < match.length; i++) {
            if (match[i] != LOOSE && ours.get(i).isPayload()) {
                return true;
            }
        }
        return false;
    }

    static long payloadBytes(List<Entry> entries) {
        return entries.stream()
                .filter(Entry::isPayload)
                .mapToLong(entry -> entry.length)
                .sum();
    }

    private static List<Entry> foreign(List<Entry> entries, List<Entry> others) {
        Set<Long> known = others.stream().map(Entry::identity).collect(Collectors.toSet());
        return entries.stream()
                .filter(entry -> entry.isPayload() && !known.contains(entry.identity()))
                .toList();
    }

    /** Our first frame is cut short, so its start is tied by time alone. {@link Splicer} compares its bytes. */
    private void tieEdge() {
        Timestamps first = ours.size() > 1 && ours.get(0).isEdge() ? ours.get(1).stamp : null;
        for (int i = 0; first != null && i < theirs.size(); i++) {
            Timestamps other = theirs.get(i).stamp;
            if (other != null && Ticks.same(first.decodeTicks(), other.decodeTicks())) {
                theirs.add(i, theirs.get(i).edge());
                match[0] = i;
                return;
            }
        }
    }

    private void tieByTime() {
        int next = ours.isEmpty() ? 0 : match[0] + 1;
        for (int i = 0; i < match.length; i++) {
            Timestamps stamp = ours.get(i).stamp;
            for (; stamp != null && next < theirs.size(); next++) {
                Timestamps other = theirs.get(next).stamp;
                if (other != null && !Ticks.isBefore(other.decodeTicks(), stamp.decodeTicks())) {
                    if (ours.get(i).matches(theirs.get(next))) {
                        match[i] = next++;
                    }
                    break;
                }
            }
        }
    }

    /** The loose entries between two ties, or between a tie and an end. */
    private record Gap(int from, int to, int theirFrom, int theirTo) {}

    private void forEachGap(Consumer<Gap> action) {
        int from = 0;
        int theirFrom = 0;
        for (int to = 0; to <= match.length; to++) {
            if (to == match.length || match[to] != LOOSE) {
                int theirTo = to == match.length ? theirs.size() : match[to];
                if (from < to && theirFrom < theirTo) {
                    action.accept(new Gap(from, to, theirFrom, theirTo));
                }
                from = to + 1;
                theirFrom = theirTo + 1;
            }
        }
    }

    private void grow(Gap gap) {
        int room = Math.min(gap.to() - gap.from(), gap.theirTo() - gap.theirFrom());
        int forward = 0;
        while (gap.from() > 0 && forward < room && tie(gap.from() + forward, gap.theirFrom() + forward)) {
            forward++;
        }
        int back = 1;
        while (gap.to() < match.length && back <= room - forward && tie(gap.to() - back, gap.theirTo() - back)) {
            back++;
        }
    }

    private void tieUnique(Gap gap) {
        Map<Long, Integer> ourPlaces = uniquePlaces(ours, gap.from(), gap.to());
        Map<Long, Integer> theirPlaces = uniquePlaces(theirs, gap.theirFrom(), gap.theirTo());
        int least = gap.theirFrom();
        for (int i = gap.from(); i < gap.to(); i++) {
            long identity = ours.get(i).identity();
            int place = theirPlaces.getOrDefault(identity, LOOSE);
            if (place >= least && ourPlaces.getOrDefault(identity, LOOSE) == i) {
                match[i] = place;
                least = place + 1;
            }
        }
    }

    private static Map<Long, Integer> uniquePlaces(List<Entry> entries, int from, int to) {
        Map<Long, Integer> places = new HashMap<>();
        for (int i = from; i < to; i++) {
            if (entries.get(i).isPayload()) {
                places.merge(entries.get(i).identity(), i, (first, again) -> LOOSE);
            }
        }
        return places;
    }

    private boolean tie(int our, int their) {
        boolean equal = ours.get(our).matches(theirs.get(their));
        if (equal) {
            match[our] = their;
        }
        return equal;
    }
}
