package org.mendcast.engine.sim.membership;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.mendcast.engine.link.PeerId;

/** The shape of a group: who is linked to whom, as both ends agree. */
public final class LinkGraph {
    private final int[][] edges;

    public LinkGraph(List<VirtualHousehold> households) {
        Map<PeerId, Integer> numbers = new HashMap<>();
        households.forEach(household -> numbers.put(household.id(), numbers.size()));
        edges = households.stream()
                .map(household -> household.linked().stream()
                        .flatMap(peer -> Stream.ofNullable(numbers.get(peer)))
                        .filter(other -> households.get(other).linked().contains(household.id()))
                        .mapToInt(Integer::intValue)
                        .toArray())
                .toArray(int[][]::new);
    }

    LinkGraph(int[][] edges) {
        this.edges = edges.clone();
    }

    /** The number of members whose exit would split the group; all of them if it is split already. */
    public int cutMembers() {
        // Hopcroft and Tarjan's depth-first search, on a stack of its own because the paths are thousands long.
        int[] order = new int[edges.length];
        int[] lowest = new int[edges.length];
        int[] nextEdge = new int[edges.length];
        Set<Integer> cuts = new HashSet<>();
        Deque<Integer> path = new ArrayDeque<>(List.of(0));
        int visited = 1;
        int rootChildren = 0;
        order[0] = 1;
        lowest[0] = 1;
        while (!path.isEmpty()) {
            int node = path.element();
            if (nextEdge[node] < edges[node].length) {
                int next = edges[node][nextEdge[node]++];
                if (order[next] == 0) {
                    order[next] = ++visited;
                    lowest[next] = visited;
                    path.push(next);
                } else {
                    lowest[node] = Math.min(lowest[node], order[next]);
                }
            } else if (path.pop() != 0) {
                int parent = path.element();
                lowest[parent] = Math.min(lowest[parent], lowest[node]);
                if (parent == 0 ? ++rootChildren > 1 : lowest[node] >= order[parent]) {
                    cuts.add(parent);
                }
            }
        }
        return visited < edges.length ? edges.length : cuts.size();
    }
}
