package org.mendcast.engine.hub;

/** The bounds of this package, each with what happens when it is reached. */
enum Limit {
    /** Too many members say they are hubs: the last stay ordinary members. */
    HUBS,
    /** Hubs speak for too many members and sources: the last are ignored. */
    GUESTS,
    /** Too many services are reported or offered: the last get no help from the hub. */
    SERVICES,
    /** A cache is full before its entries expire: the oldest goes. */
    CACHE,
    /** Too many requests wait for their packets: the newest is dropped, and asked again. */
    WAITING_REQUESTS,
    /** Answers wait too long or in too great a number for the upload cap: the least urgent are dropped. */
    OUTBOX,
    /** A message could not be read or did not fit a datagram, and was dropped. */
    MALFORMED_MESSAGES,
    /** A member whose reception the source has not confirmed asked for something, and got nothing. */
    UNPROVEN_REQUESTS
}
