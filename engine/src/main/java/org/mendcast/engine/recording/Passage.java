package org.mendcast.engine.recording;

import java.util.List;

/** A stretch between two shared landmarks in which the atlas and a joining recording share none. */
record Passage(Side one, Side other) {
    /*
     * Mostly both sides are about as long, and their landmarks are spread evenly. If one side is much shorter, it has
     * a hole, and nothing tells on which side of the hole its landmarks lie; they are left out, and the reel looks for
     * the hole itself. If both sides have many landmarks, each has a hole where the other has packets, as when one
     * storm passes two houses, and only the clock can put them in order.
     */
    private static final int LEAST_DATED_PLACES = 4;

    /** Places on their old axis, between the shared landmarks. NaN stands for none, at an end of the recordings. */
    record Side(List<Place> places, double from, double to) {
        double start() {
            return !Double.isNaN(from) ? from : places.isEmpty() ? to : places.get(0).position;
        }

        double length() {
            double end = !Double.isNaN(to) ? to : places.isEmpty() ? from : places.get(places.size() - 1).position;
            return end - start();
        }

        List<Place> dated() {
            return places.stream()
                    .filter(place -> place.ticks != Landmarks.UNDATED)
                    .toList();
        }
    }

    /** Moves the places to the new axis and adds them to a list. Returns where the passage ends. */
    double layOut(double origin, List<Place> target) {
        double length = Math.max(one.length(), other.length());
        if (length > Reel.TOLERATED_ERROR_PACKETS
                && Math.min(one.places.size(), other.places.size()) >= LEAST_DATED_PLACES
                && Math.min(one.dated().size(), other.dated().size()) >= LEAST_DATED_PLACES) {
            return layOutByTime(origin, target);
        }
        spread(one, origin, length, target);
        spread(other, origin, length, target);
        return origin + length;
    }

    private static void spread(Side side, double origin, double length, List<Place> target) {
        double start = side.start();
        double ownLength = side.length();
        boolean enclosed = !Double.isNaN(side.from) && !Double.isNaN(side.to);
        if (enclosed && length - ownLength > Reel.TOLERATED_ERROR_PACKETS) {
            return;
        }
        double scale = enclosed && ownLength > 0 ? length / ownLength : 1;
        double shift = Double.isNaN(side.from) ? length - ownLength : 0;
        for (Place place : side.places) {
            place.position = origin + shift + (place.position - start) * scale;
            target.add(place);
        }
    }

    /** Each side keeps its own distances, and waits wherever the other has earlier places. */
    private double layOutByTime(double origin, List<Place> target) {
        List<List<Place>> dated = List.of(one.dated(), other.dated());
        double[] lengths = {one.length(), other.length()};
        double[] starts = {one.start(), other.start()};
        double[] waited = new double[2];
        int[] next = new int[2];
        double reached = 0;
        while (next[0] < dated.get(0).size() || next[1] < dated.get(1).size()) {
            int side = ticksAt(dated.get(0), next[0]) <= ticksAt(dated.get(1), next[1]) ? 0 : 1;
            Place place = dated.get(side).get(next[side]++);
            waited[side] = Math.max(waited[side], reached - (place.position - starts[side]));
            reached = place.position - starts[side] + waited[side];
            place.position = origin + reached;
            target.add(place);
        }
        return origin + Math.max(lengths[0] + waited[0], lengths[1] + waited[1]);
    }

    private static long ticksAt(List<Place> places, int index) {
        return index < places.size() ? places.get(index).ticks : Long.MAX_VALUE;
    }
}
