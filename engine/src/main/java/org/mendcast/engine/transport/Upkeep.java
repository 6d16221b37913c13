package org.mendcast.engine.transport;

/** How a link on which nothing is said is kept. The two sides need not agree. */
public enum Upkeep {
    /** Pings hold both routers open and notice a member's loss within half a minute. */
    WATCHFUL,
    /** Pings are rare, and this side holds its router open with datagrams that need no answer. */
    HOLE_ONLY,
    /** Pings are rare, and nothing on this side needs holding open. */
    RESTING
}
