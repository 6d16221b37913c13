package org.mendcast.engine.si;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map that forgets its oldest entry when it is full. */
final class BoundedMap<K, V> {
    private final Map<K, V> entries = new LinkedHashMap<>();
    private final int capacity;
    private long evictions;

    BoundedMap(int capacity) {
        this.capacity = capacity;
    }

    @Nullable
    V get(K key) {
        return entries.get(key);
    }

    /** Returns the former value. */
    @Nullable
    V put(K key, V value) {
        V former = entries.put(key, value);
        if (entries.size() > capacity) {
            entries.remove(entries.keySet().iterator().next());
            evictions++;
        }
        return former;
    }

    long evictions() {
        return evictions;
    }
}
