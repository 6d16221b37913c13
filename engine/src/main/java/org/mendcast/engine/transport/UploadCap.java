package org.mendcast.engine.transport;

/**
 * Keeps every second's upload, IP headers included, within the cap. The bucket's depth is taken out of its rate, so a
 * full bucket and a second's refill add up to the cap and no more. Repair may not empty it: the rest keeps links alive.
 */
final class UploadCap {
    private static final int LARGEST_PACKET_BYTES = 1280;
    private static final double BURST_SHARE = 0.08;

    private final TokenBucket bucket;
    private final double reserveBytes;

    UploadCap(long bitsPerSecond, long nowNanos) {
        double bytesPerSecond = Math.max(bitsPerSecond, Transport.MIN_UPLOAD_BITS_PER_SECOND) / 8.0;
        double burst = Math.max(bytesPerSecond * BURST_SHARE, 2 * LARGEST_PACKET_BYTES);
        bucket = new TokenBucket(bytesPerSecond - burst, burst, nowNanos);
        reserveBytes = Math.min(burst / 4, 2 * LARGEST_PACKET_BYTES);
    }

    /** Starts empty, for a cap that replaces another whose last burst still counts. */
    UploadCap drained(long nowNanos) {
        bucket.drain(nowNanos);
        return this;
    }

    boolean hasRoomForBulk(int packetBytes, long nowNanos) {
        return bucket.has(packetBytes + reserveBytes, nowNanos);
    }

    boolean take(int packetBytes, long nowNanos) {
        return bucket.take(packetBytes, nowNanos);
    }
}
