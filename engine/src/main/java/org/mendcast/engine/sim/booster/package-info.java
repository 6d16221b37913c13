/** BooSTER as published, the baseline that the simulator holds Mendcast against. */
@NullMarked
package org.mendcast.engine.sim.booster;

import org.jspecify.annotations.NullMarked;
