package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.merge.Chain;

/**
 * Lines recordings up on one axis, whose unit is a packet of the broadcast as far as any of them has it. Each recording
 * that joins stretches the axis where it has more packets between two shared landmarks.
 */
final class Atlas {
    private static final int LEAST_SHARED = 3;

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

    Atlas(Landmarks first) {
        for (int n = 0; n < first.size; n++) {
            add(first.keys[n], (double) first.indexes[n]);
        }
        sort();
    }

    /** Returns false, and changes nothing, if the recording has no stretch in common with those that have joined. */
    boolean join(Landmarks other) {
        List<Match> matches = match(other);
        if (matches.isEmpty() || matches.size() < Math.min(LEAST_SHARED, Math.min(other.size, places.size()))) {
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
