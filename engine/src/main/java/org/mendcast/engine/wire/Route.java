package org.mendcast.engine.wire;

/** The way to a member: an {@link Address}, or a link to another member who relays. */
public interface Route {}
