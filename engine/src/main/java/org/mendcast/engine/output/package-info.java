/** Turns a channel's mended blocks into a stream that any player can open at any moment. */
@NullMarked
package org.mendcast.engine.output;

import org.jspecify.annotations.NullMarked;
