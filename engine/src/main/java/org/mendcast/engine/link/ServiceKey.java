package org.mendcast.engine.link;

/**
 * A service as its PAT names it. Two transmitters may use one key for different things, so a key only says whom to
 * compare content with.
 */
public record ServiceKey(int transportStreamId, int programNumber) {}
