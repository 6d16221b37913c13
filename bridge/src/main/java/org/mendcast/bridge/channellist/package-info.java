/** The channel lists that Linux TV programs write: dvbv5, zap and VDR. All are read into dvbv5's terms. */
@NullMarked
package org.mendcast.bridge.channellist;

import org.jspecify.annotations.NullMarked;
