/** Where the log goes and what it looks like. */
@NullMarked
package org.mendcast.bridge.log;

import org.jspecify.annotations.NullMarked;
