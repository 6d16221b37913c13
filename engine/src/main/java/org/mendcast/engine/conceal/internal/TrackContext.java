package org.mendcast.engine.conceal.internal;

/**
 * What the tracks of one program share.
 *
 * @param live a viewer waits for the stream to open; in a recording nothing is to be left out
 */
record TrackContext(ProgramClock clock, HiddenGapDetector.Joins joins, ConcealmentCounts counts, boolean live) {}
