/** Checks a household's tuners, ports, media servers and group, and says what to do. */
@NullMarked
package org.mendcast.bridge.doctor;

import org.jspecify.annotations.NullMarked;
