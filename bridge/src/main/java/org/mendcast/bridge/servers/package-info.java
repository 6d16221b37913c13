/** The media servers in which this bridge is registered. */
@NullMarked
package org.mendcast.bridge.servers;

import org.jspecify.annotations.NullMarked;
