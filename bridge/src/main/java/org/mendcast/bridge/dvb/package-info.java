/**
 * Linux DVB adapters as tuners. Java 17 cannot make the ioctl calls that tuning needs, so the programs of dvb-tools do
 * that, and we read the adapter's {@code dvr0} ourselves.
 */
@NullMarked
package org.mendcast.bridge.dvb;

import org.jspecify.annotations.NullMarked;
