package org.mendcast.engine.group;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/** Picks the best few members, working out each one's cost once. Most of a node's upkeep is spent here. */
final class Ranking {
    private Ranking() {}

    /** Up to {@code count} of those that fit, the cheapest first, and equals in the order given. */
    static List<Member> lowest(
            Collection<Member> among, Predicate<Member> fit, ToLongFunction<Member> cost, int count) {
        int most = Math.max(0, Math.min(count, among.size()));
        List<Member> ranked = new ArrayList<>(most + 1);
        long[] costs = new long[most + 1];
        for (Member member : among) {
            if (most > 0 && fit.test(member)) {
                long own = cost.applyAsLong(member);
                int place = ranked.size();
                for (; place > 0 && costs[place - 1] > own; place--) {
                    costs[place] = costs[place - 1];
                }
                costs[place] = own;
                ranked.add(place, member);
                if (ranked.size() > most) {
                    ranked.remove(most);
                }
            }
        }
        return ranked;
    }
}
