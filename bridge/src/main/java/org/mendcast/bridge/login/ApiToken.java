package org.mendcast.bridge.login;

import java.time.Instant;

/** An API token without its secret, which is shown once and not kept. */
public record ApiToken(String id, String name, Instant created) {}
