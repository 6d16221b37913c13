package org.mendcast.hdhomerun;

/**
 * Where a legacy device listens, and how often to ask it while it tunes.
 *
 * @param controlPort TCP, for get and set
 * @param keepAlivePort UDP, for the sign that somebody still wants a stream
 */
record LegacyAccess(int controlPort, int keepAlivePort, long pollMillis) {
    /** A real tuner's strength reading is good a quarter of a second after tuning. */
    static LegacyAccess ofRealDevice(int controlPort) {
        return new LegacyAccess(controlPort, 5004, 250);
    }
}
