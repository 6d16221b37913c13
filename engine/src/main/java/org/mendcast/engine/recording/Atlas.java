package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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

    private static final class Place {
        final long key;
        double position;
        int rank;

        Place(long key, double position) {
            this.key = key;
            this.position = position;
        }
    }

    private record Match(Place place, int landmark) {}

    private final List<Place> places = new ArrayList<>();
    private final Map<Long, Place> byKey = new HashMap<>();
    private final BitSet pcrPids = new BitSet();

    Atlas(Landmarks first) {
        for (int n = 0; n < first.size; n++) {
            add(first.keys[n], (double) first.indexes[n]);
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
        double[] old =
                matches.stream().mapToDouble(match -> match.place().position).toArray();
        double[] indexes = matches.stream()
                .mapToDouble(match -> (double) other.indexes[match.landmark()])
                .toArray();
        double[] stretched = old.clone();
        for (int n = 1; n < old.length; n++) {
            stretched[n] = stretched[n - 1] + Math.max(old[n] - old[n - 1], indexes[n] - indexes[n - 1]);
        }
        Course ofOld = new Course(old, stretched);
        places.forEach(place -> place.position = ofOld.position(place.position));
        Course ofOther = new Course(indexes, stretched);
        for (int n = 0; n < other.size; n++) {
            if (!byKey.containsKey(other.keys[n])) {
                add(other.keys[n], ofOther.position((double) other.indexes[n]));
            }
        }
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

    private void add(long key, double position) {
        Place place = new Place(key, position);
        places.add(place);
        byKey.put(place.key, place);
    }

    private void sort() {
        places.sort(Comparator.comparingDouble(place -> place.position));
        for (int n = 0; n < places.size(); n++) {
            places.get(n).rank = n;
        }
    }
}
