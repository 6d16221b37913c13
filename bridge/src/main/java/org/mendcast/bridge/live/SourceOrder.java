package org.mendcast.bridge.live;

import java.util.List;
import java.util.stream.IntStream;
import org.mendcast.bridge.lineup.Source;

/** A channel's sources by preference. Those that should be the same transmission share the rank of the first. */
final class SourceOrder {
    /** Of a source that the channel no longer has. */
    static final int UNLISTED = Integer.MAX_VALUE;

    private final List<Source> sources;

    SourceOrder(List<Source> sources) {
        this.sources = sources;
    }

    List<Source> sources() {
        return sources;
    }

    int rank(Source source) {
        return IntStream.range(0, sources.size())
                .filter(n -> sources.get(n).equals(source) || sources.get(n).isSameTransmission(source))
                .findFirst()
                .orElse(UNLISTED);
    }
}
