package org.mendcast.engine.merge;

import java.util.Arrays;

/** Finds the heaviest strictly increasing subsequence of distinct positions, with a Fenwick tree of prefix maxima. */
public final class Chain {
    private int size;
    private boolean increasing = true;
    private int highest = -1;
    private int[] positions = new int[64];
    private int[] totals = new int[64];
    private int[] previous = new int[64];
    private boolean[] kept = new boolean[64];
    private int[] heaviestBelow = new int[0];

    void clear() {
        size = 0;
        increasing = true;
        highest = -1;
    }

    public void add(int position, int weight) {
        if (size == positions.length) {
            positions = Arrays.copyOf(positions, 2 * size);
            totals = Arrays.copyOf(totals, 2 * size);
            previous = new int[2 * size];
            kept = new boolean[2 * size];
        }
        increasing &= position > highest;
        highest = Math.max(highest, position);
        positions[size] = position;
        totals[size++] = weight;
    }

    /** Chooses the subsequence, and returns whether it has every element. */
    public boolean solve() {
        Arrays.fill(kept, 0, size, increasing);
        if (increasing) {
            return true;
        }
        if (heaviestBelow.length < highest + 2) {
            heaviestBelow = new int[2 * highest + 2];
        }
        Arrays.fill(heaviestBelow, 0, highest + 2, -1);
        int last = -1;
        for (int element = 0; element < size; element++) {
            int best = -1;
            for (int node = positions[element]; node > 0; node -= node & -node) {
                best = heavier(best, heaviestBelow[node]);
            }
            previous[element] = best;
            totals[element] += best < 0 ? 0 : totals[best];
            for (int node = positions[element] + 1; node <= highest + 1; node += node & -node) {
                heaviestBelow[node] = heavier(heaviestBelow[node], element);
            }
            last = heavier(last, element);
        }
        for (int element = last; element >= 0; element = previous[element]) {
            kept[element] = true;
        }
        return false;
    }

    /** Whether the element that was added as number {@code element} is in the subsequence. */
    public boolean keeps(int element) {
        return kept[element];
    }

    private int heavier(int one, int other) {
        return one < 0 || (other >= 0 && totals[other] > totals[one]) ? other : one;
    }
}
