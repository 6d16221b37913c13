package org.mendcast.engine.group;

import java.util.OptionalInt;
import org.mendcast.engine.link.ServiceKey;

/** Shows tests in other packages what a node keeps to itself. */
public final class GroupInnards {
    private GroupInnards() {}

    public static OptionalInt hopsToCleanCopy(GroupNode node, ServiceKey service) {
        return node.hopsToCleanCopy(service);
    }

    public static int pendingHandshakes(GroupNode node) {
        return node.pendingHandshakes();
    }
}
