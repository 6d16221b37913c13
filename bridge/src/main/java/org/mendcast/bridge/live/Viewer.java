package org.mendcast.bridge.live;

import java.time.Duration;
import org.mendcast.engine.output.Chunk;

/** One connection to a channel. */
final class Viewer {
    private final long id;
    private final ViewRequest request;
    private final Screen screen;
    private final long askedNanos;
    private long startedNanos;
    private long bytes;

    Viewer(long id, ViewRequest request, Screen screen, long nowNanos) {
        this.id = id;
        this.request = request;
        this.screen = screen;
        askedNanos = nowNanos;
    }

    long id() {
        return id;
    }

    Screen screen() {
        return screen;
    }

    String address() {
        return request.address();
    }

    long ageNanos(long nowNanos) {
        return nowNanos - askedNanos;
    }

    boolean show(Chunk chunk, long nowNanos) {
        if (bytes == 0) {
            startedNanos = nowNanos;
        }
        bytes += chunk.length();
        return screen.show(chunk, nowNanos);
    }

    /** Whether the time that it asked for, or the household's cap, has run out. Zero is no limit. */
    boolean isOutOfTime(Duration cap, long nowNanos) {
        return bytes > 0 && (exceeds(request.duration(), nowNanos) || exceeds(cap, nowNanos));
    }

    ViewerView view(long nowNanos) {
        return new ViewerView(id, request.address(), request.userAgent(), Duration.ofNanos(ageNanos(nowNanos)), bytes);
    }

    private boolean exceeds(Duration limit, long nowNanos) {
        return !limit.isZero() && nowNanos - startedNanos >= limit.toNanos();
    }
}
