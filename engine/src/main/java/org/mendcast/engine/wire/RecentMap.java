package org.mendcast.engine.wire;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A bounded map that forgets the entry used longest ago. */
public final class RecentMap<K, V> {
    private final Map<K, V> entries = new LinkedHashMap<>(4, 0.75f, /* accessOrder= */ true);
    private final int limit;
    private final Runnable onEviction;

    public RecentMap(int limit, Runnable onEviction) {
        this.limit = limit;
        this.onEviction = onEviction;
    }

    public @Nullable V get(K key) {
        return entries.get(key);
    }

    public void put(K key, V value) {
        entries.put(key, value);
        if (entries.size() > limit) {
            entries.remove(entries.keySet().iterator().next());
            onEviction.run();
        }
    }
}
