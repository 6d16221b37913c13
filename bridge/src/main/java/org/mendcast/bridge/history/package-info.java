/** What reception has been like: by the second for the last minutes, and for a week on disk. */
@NullMarked
package org.mendcast.bridge.history;

import org.jspecify.annotations.NullMarked;
