/** The routes by which the bridge is a tuner: its documents and its streams. */
@NullMarked
package org.mendcast.bridge.face;

import org.jspecify.annotations.NullMarked;
