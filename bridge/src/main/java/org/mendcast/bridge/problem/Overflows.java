package org.mendcast.bridge.problem;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** How often each bounded queue, table and cache of the program was full. */
public final class Overflows {
    private final Map<String, AtomicLong> counters = new ConcurrentHashMap<>();
    private final List<Supplier<Map<String, Long>>> sources = new CopyOnWriteArrayList<>();

    public AtomicLong counter(String name) {
        return counters.computeIfAbsent(name, unused -> new AtomicLong());
    }

    /** Includes the counters of a part that keeps its own. */
    public void include(Supplier<Map<String, Long>> source) {
        sources.add(source);
    }

    public Map<String, Long> all() {
        Map<String, Long> all = new TreeMap<>();
        counters.forEach((name, count) -> all.put(name, count.get()));
        sources.forEach(source -> source.get().forEach((name, count) -> all.merge(name, count, Long::sum)));
        return all;
    }
}
