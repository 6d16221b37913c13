package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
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

    /** An open hash table of the places by their keys, at most half full. */
    private @Nullable Place[] byKey = new Place[0];

    private final BitSet pcrPids = new BitSet();

    Atlas(Landmarks first) {
        for (int n = 0; n < first.size; n++) {
            places.add(new Place(first.keys[n], (double) first.indexes[n], first.ticks[n]));
            if (first.havePcr[n]) {
                pcrPids.set(PacketKey.pid(first.keys[n]));
            }
        }
        index();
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
        long clockOffset = Landmarks.UNDATED;
        for (int n = 0; n < matches.size() && clockOffset == Landmarks.UNDATED; n++) {
            clockOffset = clockOffset(other, matches.get(n), Landmarks.UNDATED);
        }
        Match before = null;
        double oldPosition = Double.NaN;
        for (int n = 0; n <= matches.size(); n++) {
            Match after = n < matches.size() ? matches.get(n) : null;
            double end = layOut(other, before, after, oldPosition, clockOffset, joined);
            if (after != null) {
                oldPosition = after.place().position;
                after.place().position = end;
                joined.add(after.place());
                clockOffset = clockOffset(other, after, clockOffset);
            }
            before = after;
        }
        places = joined;
        index();
        return true;
    }

    /** Lays out the stretch between two matches, or between one and an end, and returns where it ends. */
    private double layOut(
            Landmarks other,
            @Nullable Match before,
            @Nullable Match after,
            double oldPosition,
            long clockOffset,
            List<Place> target) {
        int fromRank = before == null ? 0 : before.place().rank + 1;
        int toRank = after == null ? places.size() : after.place().rank;
        if (before != null && after != null && fromRank == toRank && after.landmark() == before.landmark() + 1) {
            long packets = other.indexes[after.landmark()] - other.indexes[before.landmark()];
            return before.place().position + Math.max(after.place().position - oldPosition, (double) packets);
        }
        Passage.Side old = new Passage.Side(
                places.subList(fromRank, toRank), oldPosition, after == null ? Double.NaN : after.place().position);
        return new Passage(old, unknownBetween(other, before, after, clockOffset))
                .layOut(before == null ? 0 : before.place().position, target);
    }

    /** Where the packets of a recording that has joined lie. */
    Course course(Landmarks landmarks) {
        List<Match> matches = match(landmarks);
        double[] indexes = new double[matches.size()];
        double[] positions = new double[indexes.length];
        for (int n = 0; n < indexes.length; n++) {
            indexes[n] = (double) landmarks.indexes[matches.get(n).landmark()];
            positions[n] = matches.get(n).place().position;
        }
        return new Course(indexes, positions);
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
        long pcrs = 0;
        for (int n = from; n < to; n++) {
            pcrs += other.havePcr[n] && pcrPids.get(PacketKey.pid(other.keys[n])) ? 1 : 0;
        }
        long sharedPcrs = 0;
        for (Match match : matches) {
            sharedPcrs += other.havePcr[match.landmark()] ? 1 : 0;
        }
        return pcrs >= LEAST_UNSHARED_PCRS && 5 * sharedPcrs * (to - from) < pcrs * matches.size();
    }

    /** The most landmarks that are known here and in the same order. */
    private List<Match> match(Landmarks landmarks) {
        List<Match> all = new ArrayList<>();
        Chain chain = new Chain();
        for (int n = 0; n < landmarks.size; n++) {
            Place place = byKey[slot(landmarks.keys[n])];
            if (place != null) {
                all.add(new Match(place, n));
                chain.add(place.rank, 1);
            }
        }
        if (chain.solve()) {
            return all;
        }
        List<Match> kept = new ArrayList<>();
        for (int n = 0; n < all.size(); n++) {
            if (chain.keeps(n)) {
                kept.add(all.get(n));
            }
        }
        return kept;
    }

    /** How far the first recording's clock is ahead of the other's at a match, if both date it. */
    private static long clockOffset(Landmarks other, Match match, long otherwise) {
        long ticks = other.ticks[match.landmark()];
        return match.place().ticks != Landmarks.UNDATED && ticks != Landmarks.UNDATED
                ? match.place().ticks - ticks
                : otherwise;
    }

    /** The landmarks that only the joining recording has, between two matches or between one and an end. */
    private Passage.Side unknownBetween(
            Landmarks other, @Nullable Match before, @Nullable Match after, long clockOffset) {
        List<Place> unknown = new ArrayList<>();
        int to = after == null ? other.size : after.landmark();
        for (int n = before == null ? 0 : before.landmark() + 1; n < to; n++) {
            if (byKey[slot(other.keys[n])] == null) {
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

    private void index() {
        places.sort(Comparator.comparingDouble(place -> place.position));
        byKey = new Place[4 * Integer.highestOneBit(places.size() | 1)];
        for (int n = 0; n < places.size(); n++) {
            Place place = places.get(n);
            place.rank = n;
            byKey[slot(place.key)] = place;
        }
    }

    /** The slot that has a key's place, or else would take it. */
    private int slot(long key) {
        int slot = PacketKey.fingerprint(key) & (byKey.length - 1);
        for (Place place; (place = byKey[slot]) != null && place.key != key; ) {
            slot = (slot + 1) & (byKey.length - 1);
        }
        return slot;
    }
}
