/** The last stage: makes a well-formed stream on one time line out of whatever repair has left. */
@NullMarked
package org.mendcast.engine.conceal.internal;

import org.jspecify.annotations.NullMarked;
