/** Elementary streams: taken out of their packets, and cut into chunks that do not depend on how they were packed. */
@NullMarked
package org.mendcast.engine.es;

import org.jspecify.annotations.NullMarked;
