/** The binary messages of port 65001, as bytes in and bytes out. */
@NullMarked
package org.mendcast.hdhomerun.wire;

import org.jspecify.annotations.NullMarked;
