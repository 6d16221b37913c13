/** The channels that are open now: their aerials, their viewers, and those lent to other members. */
@NullMarked
package org.mendcast.bridge.live;

import org.jspecify.annotations.NullMarked;
