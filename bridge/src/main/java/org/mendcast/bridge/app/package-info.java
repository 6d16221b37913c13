/** Puts the parts together into one running bridge. */
@NullMarked
package org.mendcast.bridge.app;

import org.jspecify.annotations.NullMarked;
