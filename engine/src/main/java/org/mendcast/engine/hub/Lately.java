package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map of what was put lately. Entries go when they are old or, oldest first, when there are too many. */
final class Lately<K, V> {
    private record Dated<V>(V value, long putNanos) {}

    private final Switchboard board;
    private final long lifeNanos;
    private final int most;
    private final Map<K, Dated<V>> entries = new LinkedHashMap<>();

    Lately(Switchboard board, long lifeMillis, int most) {
        this.board = board;
        this.most = most;
        lifeNanos = MILLISECONDS.toNanos(lifeMillis);
    }

    @Nullable
    V get(K key) {
        Dated<V> entry = entries.get(key);
        return entry == null || isOld(entry) ? null : entry.value();
    }

    boolean has(K key) {
        return get(key) != null;
    }

    /** Returns whether the key was absent; if not, nothing changes. */
    boolean add(K key, V value) {
        boolean absent = !has(key);
        if (absent) {
            put(key, value);
        }
        return absent;
    }

    void put(K key, V value) {
        entries.remove(key);
        Iterator<Dated<V>> oldestFirst = entries.values().iterator();
        while (oldestFirst.hasNext()) {
            if (!isOld(oldestFirst.next())) {
                if (entries.size() < most) {
                    break;
                }
                board.count(Limit.CACHE);
            }
            oldestFirst.remove();
        }
        entries.put(key, new Dated<>(value, board.nowNanos));
    }

    @Nullable
    V remove(K key) {
        V value = get(key);
        entries.remove(key);
        return value;
    }

    private boolean isOld(Dated<V> entry) {
        return board.nowNanos - entry.putNanos() >= lifeNanos;
    }
}
