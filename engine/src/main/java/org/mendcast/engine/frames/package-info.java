/**
 * Repair from a different transmitter, whose multiplex carries the same coded frames in other packets.
 * {@link org.mendcast.engine.frames.FrameRepair} does it live and {@link org.mendcast.engine.frames.RecordingMender}
 * for recordings; docs/other-transmitters.md describes the method.
 *
 * <p>Read it in three layers. {@code Track} takes an elementary stream out of its packets, and a {@code Chunker} cuts
 * it into chunks that do not depend on the packing. {@code TrackMender} has each {@code Window} of a track held against
 * helpers by an {@code Examination}, and {@code Splicer} puts what was found into the stream. {@code Scout},
 * {@code Responder} and {@code Wire} find helpers and talk to them.
 */
@NullMarked
package org.mendcast.engine.frames;

import org.jspecify.annotations.NullMarked;
