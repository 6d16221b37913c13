/** The virtual time that every simulation runs on. */
@NullMarked
package org.mendcast.engine.sim.time;

import org.jspecify.annotations.NullMarked;
