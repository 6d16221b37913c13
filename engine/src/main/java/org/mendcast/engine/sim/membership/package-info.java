/** Whole groups on virtual time, behind routers of several kinds. */
@NullMarked
package org.mendcast.engine.sim.membership;

import org.jspecify.annotations.NullMarked;
