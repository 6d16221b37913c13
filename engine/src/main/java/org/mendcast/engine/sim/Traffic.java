package org.mendcast.engine.sim;

/** What one household put on the Internet and took from it while it was judged, IP and UDP headers included. */
public final class Traffic {
    long upBytes;
    long downBytes;
    long upMessages;
    long refusedMessages;
    long queueDrops;
    final long[] upMessagesByType = new long[256];
    final long[] upBytesByType = new long[256];
    final long[] downMessagesByType = new long[256];

    public long upBytes() {
        return upBytes;
    }

    public long downBytes() {
        return downBytes;
    }

    public long upMessages() {
        return upMessages;
    }

    /** Messages sent that begin with this byte. */
    public long upMessages(int type) {
        return upMessagesByType[type];
    }

    /** The bytes of messages sent that begin with this byte. */
    public long upBytes(int type) {
        return upBytesByType[type];
    }

    /** Messages received that begin with this byte. */
    public long downMessages(int type) {
        return downMessagesByType[type];
    }

    /** Messages offered beyond the upload cap. */
    public long refusedMessages() {
        return refusedMessages;
    }

    /** Messages that found the uplink's queue full. */
    public long queueDrops() {
        return queueDrops;
    }
}
