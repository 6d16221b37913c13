package org.mendcast.bridge.app;

import org.mendcast.bridge.api.Parts;

/** Shows tests in other packages what a bridge keeps to itself. */
public final class Innards {
    private Innards() {}

    public static Parts of(Bridge bridge) {
        return bridge.parts();
    }
}
