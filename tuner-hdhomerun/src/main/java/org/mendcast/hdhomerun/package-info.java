/** HDHomeRun devices as tuners: finding them, reading their lineups and taking their streams. */
@NullMarked
package org.mendcast.hdhomerun;

import org.jspecify.annotations.NullMarked;
