/** Elementary streams: PES packets, audio frames and the units of coded video. */
@NullMarked
package org.mendcast.engine.es.internal;

import org.jspecify.annotations.NullMarked;
