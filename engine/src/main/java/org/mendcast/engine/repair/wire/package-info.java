/** The messages of packet repair, as {@code docs/repair-protocol.md} lays them out. */
@NullMarked
package org.mendcast.engine.repair.wire;

import org.jspecify.annotations.NullMarked;
