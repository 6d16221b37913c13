package org.mendcast.bridge.api;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.Guide;

/** What the guide says is on a channel at this moment. */
final class OnNow {
    private OnNow() {}

    static Guide.@Nullable Showing of(Guide guide, String number) {
        Instant now = Instant.now();
        return guide.nowAndNext(number).stream()
                .filter(showing -> !showing.start().isAfter(now))
                .findFirst()
                .orElse(null);
    }
}
