/**
 * Linux DVB adapters as tuners. Java 17 cannot make the ioctl calls that tuning needs, so the programs of dvb-tools do
 * that, and we read the adapter's {@code dvr0} ourselves. {@code ChannelList} reads the lists that Linux TV programs
 * write (dvbv5, zap and VDR), all into dvbv5's terms.
 */
@NullMarked
package org.mendcast.bridge.dvb;

import org.jspecify.annotations.NullMarked;
