/** Asks the router to pass the peer port on, by PCP, NAT-PMP or UPnP. */
@NullMarked
package org.mendcast.bridge.peer.mapping;

import org.jspecify.annotations.NullMarked;
