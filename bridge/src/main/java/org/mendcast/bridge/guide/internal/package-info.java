/** What the API sees of the guide. Public only for Mendcast's own packages, and not promised. */
@NullMarked
package org.mendcast.bridge.guide.internal;

import org.jspecify.annotations.NullMarked;
