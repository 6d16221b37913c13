package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Chain;
import org.mendcast.engine.merge.PacketKey;

/**
 * Lines recordings up on one axis, whose unit is a packet of the broadcast as far as any of them has it. Each recording
 * that joins stretches the axis where it has more packets between two shared landmarks.
 */
final class Atlas {
    private static final int LEAST_SHARED = 3;

    /** Receivers of one multiplex do not lose this many PCRs in turn and share other packets. */
    private static final int LEAST_UNSHARED_PCRS = 16;

    private record Match(Place place, int landmark) {}

    private List<Place> places = new ArrayList<>();
    private final Map<Long, Place> byKey = new HashMap<>();
    private final BitSet pcrPids = new BitSet();

    Atlas(Landmarks first) {
        for (int n = 0; n < first.size; n++) {
            places.add(new Place(first.keys[n], (double) first.indexes[n], first.ticks[n]));
            if (first.havePcr[n]) {
                pcrPids.set(PacketKey.pid(first.keys[n]));
            }
        }
        sort();
    }

    /** Returns false, and changes nothing, if the recording has no stretch in common with those that have joined. */
    boolean join(Landmarks other) {
        List<Match> matches = match(other);
        if (matches.isEmpty() || matches.size() < Math.min(LEAST_SHARED, Math.min(other.size, places.size()))) {
            return false;
        }
        if (isOtherMultiplex(other, matches)) {
            return false;
        }
        List<Place> joined = new ArrayList<>();
        long clockOffset = matches.stream()
                .filter(match -> isDated(other, match))
                .mapToLong(match -> match.place().ticks - other.ticks[match.landmark()])
                .findFirst()
                .orElse(Landmarks.UNDATED);
        Match before = null;
        double oldPosition = Double.NaN;
        for (int n = 0; n <= matches.size(); n++) {
            Match after = n < matches.size() ? matches.get(n) : null;
            Passage.Side old = new Passage.Side(
                    places.subList(
                            before == null ? 0 : before.place().rank + 1,
                            after == null ? places.size() : after.place().rank),
                    oldPosition,
                    after == null ? Double.NaN : after.place().position);
            Passage passage = new Passage(old, unknownBetween(other, before, after, clockOffset));
            double end = passage.layOut(before == null ? 0 : before.place().position, joined);
            if (after != null) {
                oldPosition = after.place().position;
                after.place().position = end;
                joined.add(after.place());
                clockOffset = isDated(other, after) ? after.place().ticks - other.ticks[after.landmark()] : clockOffset;
            }
            before = after;
        }
        places = joined;
        sort();
        return true;
    }

    /** Where the packets of a recording that has joined lie. */
    Course course(Landmarks landmarks) {
        List<Match> matches = match(landmarks);
        return new Course(
                matches.stream()
                        .mapToDouble(match -> (double) landmarks.indexes[match.landmark()])
                        .toArray(),
                matches.stream().mapToDouble(match -> match.place().position).toArray());
    }

    /**
     * Another multiplex of the same frames on the same PIDs shares the odd packet by chance, but hardly a PCR. Merged
     * packet for packet, it would break good frames.
     */
    private boolean isOtherMultiplex(Landmarks other, List<Match> matches) {
        Match first = matches.get(0);
        Match last = matches.get(matches.size() - 1);
        int from = Math.max(0, first.landmark() - first.place().rank);
        int to = Math.min(other.size, last.landmark() + places.size() - last.place().rank);
        long pcrs = IntStream.range(from, to)
                .filter(n -> other.havePcr[n] && pcrPids.get(PacketKey.pid(other.keys[n])))
                .count();
        long sharedPcrs = matches.stream()
                .filter(match -> other.havePcr[match.landmark()])
                .count();
        return pcrs >= LEAST_UNSHARED_PCRS && 5 * sharedPcrs * (to - from) < pcrs * matches.size();
    }

    /** The most landmarks that are known here and in the same order. */
    private List<Match> match(Landmarks landmarks) {
        List<Match> all = new ArrayList<>();
        Chain chain = new Chain();
        for (int n = 0; n < landmarks.size; n++) {
            Place place = byKey.get(landmarks.keys[n]);
            if (place != null) {
                all.add(new Match(place, n));
                chain.add(place.rank, 1);
            }
        }
        chain.solve();
        List<Match> kept = new ArrayList<>();
        for (int n = 0; n < all.size(); n++) {
            if (chain.keeps(n)) {
                kept.add(all.get(n));
            }
        }
        return kept;
    }

    private static boolean isDated(Landmarks other, Match match) {
        return match.place().ticks != Landmarks.UNDATED && other.ticks[match.landmark()] != Landmarks.UNDATED;
    }

    /** The landmarks that only the joining recording has, between two matches or between one and an end. */
    private Passage.Side unknownBetween(
            Landmarks other, @Nullable Match before, @Nullable Match after, long clockOffset) {
        List<Place> unknown = new ArrayList<>();
        int to = after == null ? other.size : after.landmark();
        for (int n = before == null ? 0 : before.landmark() + 1; n < to; n++) {
            if (!byKey.containsKey(other.keys[n])) {
                boolean dated = clockOffset != Landmarks.UNDATED && other.ticks[n] != Landmarks.UNDATED;
                long ticks = dated ? other.ticks[n] + clockOffset : Landmarks.UNDATED;
                unknown.add(new Place(other.keys[n], (double) other.indexes[n], ticks));
            }
        }
        return new Passage.Side(
                unknown,
                before == null ? Double.NaN : (double) other.indexes[before.landmark()],
                after == null ? Double.NaN : (double) other.indexes[after.landmark()]);
    }

    private void sort() {
        places.sort(Comparator.comparingDouble(place -> place.position));
        byKey.clear();
        for (int n = 0; n < places.size(); n++) {
            places.get(n).rank = n;
            byKey.put(places.get(n).key, places.get(n));
        }
    }
}
