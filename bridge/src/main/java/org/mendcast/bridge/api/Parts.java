package org.mendcast.bridge.api;

import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.login.Logins;
import org.mendcast.bridge.node.Node;

/** The parts of a bridge that the page shows and manages. */
public record Parts(Node node, Logins logins, @Nullable Demo demo) {}
