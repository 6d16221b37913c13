package org.mendcast.engine.recording;

import java.util.Arrays;

/** Maps a recording's packet indexes to positions on the common axis: straight between points, and 1:1 beyond them. */
final class Course {
    private final double[] indexes;
    private final double[] positions;

    Course(double[] indexes, double[] positions) {
        this.indexes = indexes.length == 0 ? new double[1] : indexes;
        this.positions = positions.length == 0 ? new double[1] : positions;
    }

    double position(double index) {
        return map(index, indexes, positions);
    }

    /** As {@link #position}, but as if the packets that the recording lacks thereabouts came after this one. */
    double leastPosition(long index) {
        int before = Math.max(0, firstAfter((double) index, indexes) - 1);
        return Math.min(position((double) index), positions[before] + (double) index - indexes[before]);
    }

    double index(double position) {
        return map(position, positions, indexes);
    }

    /** A stretch between two points in which the recording lacks packets, at a place that the points do not tell. */
    record Leap(long fromIndex, long toIndex, double fromPosition, double toPosition) {
        long packets() {
            return toIndex - fromIndex;
        }

        double missingPackets() {
            return toPosition - fromPosition - (double) packets();
        }

        /** Whether a position is too far from both points for packets that run on from either to lie there. */
        boolean isDeep(double position) {
            return position > fromPosition + (double) packets() && position < toPosition - (double) packets();
        }
    }

    /** The stretch between the two points around a position; an empty one beyond the points. */
    Leap around(double position) {
        return before(firstAfter(position, positions), position);
    }

    /** The stretch in which a packet follows the one before it. */
    Leap leadingTo(long index) {
        return before(firstAfter(index - 0.5, indexes), position((double) index));
    }

    private Leap before(int after, double position) {
        return after == 0 || after == positions.length
                ? new Leap(0, 0, position, position)
                : new Leap((long) indexes[after - 1], (long) indexes[after], positions[after - 1], positions[after]);
    }

    private static double map(double value, double[] from, double[] to) {
        int after = firstAfter(value, from);
        if (after == 0 || after == from.length) {
            int nearest = Math.max(0, after - 1);
            return to[nearest] + value - from[nearest];
        }
        double share = (value - from[after - 1]) / (from[after] - from[after - 1]);
        return to[after - 1] + share * (to[after] - to[after - 1]);
    }

    private static int firstAfter(double value, double[] sorted) {
        int found = Arrays.binarySearch(sorted, value);
        int after = found >= 0 ? found + 1 : -found - 1;
        while (after < sorted.length && sorted[after] <= value) {
            after++;
        }
        return after;
    }
}
