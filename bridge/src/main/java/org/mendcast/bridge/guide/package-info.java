/** Gathers, imports, stores and serves the programme guide. */
@NullMarked
package org.mendcast.bridge.guide;

import org.jspecify.annotations.NullMarked;
