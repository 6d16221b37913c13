/** A seeded synthetic broadcast, and what bad reception does to it. */
@NullMarked
package org.mendcast.engine.sim.air;

import org.jspecify.annotations.NullMarked;
