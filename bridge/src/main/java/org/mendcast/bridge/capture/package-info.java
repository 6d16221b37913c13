/** The {@code file:} tuner, which plays a capture as if it were on the air. */
@NullMarked
package org.mendcast.bridge.capture;

import org.jspecify.annotations.NullMarked;
