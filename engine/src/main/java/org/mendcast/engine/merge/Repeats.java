package org.mendcast.engine.merge;

/**
 * Remembers content that the broadcast has sent more than once. A packet that is alone in a short, damaged stretch may
 * still be silence or a carousel, and must not be trusted to mark a place.
 *
 * <p>Both tables are direct-mapped: a newer fingerprint takes the slot of an older one, so they cover the last some
 * ten thousand packets and never fill.
 */
public final class Repeats {
    private static final int SEEN_SLOTS = 1 << 14;
    private static final int REPEATED_SLOTS = 1 << 12;

    private final int[] repeated = new int[REPEATED_SLOTS];

    /** Watches one receiver. Two receivers that see a packet once each have not seen it repeat. */
    public final class Watcher {
        private final int[] seen = new int[SEEN_SLOTS];

        private Watcher() {}

        /** Sees a range of keys. In one loop, the processor fetches their slots side by side. */
        public void see(long[] keys, int from, int to) {
            int[] slots = seen;
            for (int at = from; at < to; at++) {
                int fingerprint = PacketKey.fingerprint(keys[at]);
                if (slots[fingerprint & (SEEN_SLOTS - 1)] == fingerprint) {
                    note(keys[at]);
                }
                slots[fingerprint & (SEEN_SLOTS - 1)] = fingerprint;
            }
        }

        public void see(long key) {
            int fingerprint = PacketKey.fingerprint(key);
            if (seen[fingerprint & (SEEN_SLOTS - 1)] == fingerprint) {
                note(key);
            }
            seen[fingerprint & (SEEN_SLOTS - 1)] = fingerprint;
        }
    }

    /** Takes it as known that a packet's content repeats. */
    public void note(long key) {
        repeated[PacketKey.fingerprint(key) & (REPEATED_SLOTS - 1)] = PacketKey.fingerprint(key);
    }

    public Watcher newWatcher() {
        return new Watcher();
    }

    /** Whether finding this packet in two copies means the same moment of the broadcast, as far as is known. */
    public boolean isDistinctive(long key) {
        int fingerprint = PacketKey.fingerprint(key);
        return !PacketKey.isFiller(key)
                && key != PacketKey.FENCE
                && repeated[fingerprint & (REPEATED_SLOTS - 1)] != fingerprint;
    }
}
