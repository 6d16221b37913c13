package org.mendcast.engine.repair;

/** The bounds of repair, each with what happens when it is reached. */
enum Overflow {
    /** Too many packets wait in a channel: the oldest leave early. */
    PENDING_PACKETS,
    /** Released blocks outgrow their cache: the oldest are forgotten before they expire. */
    BLOCK_CACHE,
    /** A program has more PIDs than counters are followed for: one of them is forgotten. */
    FOLLOWED_PIDS,
    /** A channel has more aerials than can vote: the last ones only stand by. */
    AERIALS,
    /** More members receive a channel than can vote: the last ones are served but not asked. */
    HELPERS,
    /** More members are linked than are tracked: the last ones are ignored. */
    PEERS,
    /** Too many requests are open: no more go out until some end. */
    OPEN_REQUESTS,
    /** Too many surveys wait for the stream: the newest is answered with what there is. */
    PARKED_SURVEYS,
    /** A survey covers more packets than a listing holds: the rest are left out. */
    LISTING_ENTRIES,
    /** Too many copies wait for evidence of their order: the oldest is settled now. */
    DOUBTFUL_COPIES,
    /** Too many copies of other aerials wait for the first aerial's: the oldest is merged now. */
    HELD_COPIES,
    /** A stretch is too long to weave, or a packet has too many versions: the hole stays. */
    MERGE,
    /** Messages wait too long or in too great a number for the upload cap: the least urgent are dropped. */
    UPLINK_QUEUE,
    /** A message could not be read, and was ignored. */
    MALFORMED_MESSAGES,
    /** A member that has not shown reception asked for something, and got nothing. */
    UNPROVEN_REQUESTS
}
