/** One channel from several sources: which of them are merged, which one leads, and how another takes over. */
@NullMarked
package org.mendcast.engine.failover.internal;

import org.jspecify.annotations.NullMarked;
