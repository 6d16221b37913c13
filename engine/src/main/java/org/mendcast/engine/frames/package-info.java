/**
 * Repair from a different transmitter, whose multiplex carries the same coded frames in other packets.
 * {@link org.mendcast.engine.frames.FrameRepair} does it live and {@link org.mendcast.engine.frames.RecordingMender}
 * for recordings; docs/other-transmitters.md describes the method.
 */
@NullMarked
package org.mendcast.engine.frames;

import org.jspecify.annotations.NullMarked;
