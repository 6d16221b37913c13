/** Merges recordings of one broadcast, of any length, in a fixed amount of memory. */
@NullMarked
package org.mendcast.engine.recording;

import org.jspecify.annotations.NullMarked;
