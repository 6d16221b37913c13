package org.mendcast.engine.transport;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Finds a session by the index in a datagram, without allocating. An index is a slot and random bits, so a stranger's
 * guess seldom costs a decryption. The limits on links and handshakes keep the slots from running out.
 */
final class SessionTable {
    private static final int SLOT_MASK = (1 << 13) - 1;

    private final List<@Nullable Session> slots = new ArrayList<>();
    private final Deque<Integer> free = new ArrayDeque<>();
    private final RandomGenerator random;

    SessionTable(RandomGenerator random) {
        this.random = random;
    }

    int reserve() {
        if (free.isEmpty()) {
            free.add(slots.size());
            slots.add(null);
        }
        return (random.nextInt() & ~SLOT_MASK) | free.remove();
    }

    void put(Session session) {
        slots.set(session.localIndex & SLOT_MASK, session);
    }

    void release(int index) {
        slots.set(index & SLOT_MASK, null);
        free.add(index & SLOT_MASK);
    }

    @Nullable
    Session find(int index) {
        Session session = (index & SLOT_MASK) < slots.size() ? slots.get(index & SLOT_MASK) : null;
        return session != null && session.localIndex == index ? session : null;
    }
}
