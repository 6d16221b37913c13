package org.mendcast.engine.repair.wire;

import org.mendcast.engine.merge.PacketKey;

/** Guesses a listing's next descriptor, alike at both ends: the same PID goes on, or the one before it comes back. */
final class KeyPredictor {
    private long latest = PacketKey.FENCE;
    private long latestOfOtherPid = PacketKey.FENCE;

    void see(long key) {
        if (PacketKey.pid(key) != PacketKey.pid(latest)) {
            latestOfOtherPid = latest;
        }
        latest = key;
    }

    int ofSamePid() {
        return PacketKey.nextDescriptor(latest);
    }

    int ofOtherPid() {
        return PacketKey.nextDescriptor(latestOfOtherPid);
    }
}
