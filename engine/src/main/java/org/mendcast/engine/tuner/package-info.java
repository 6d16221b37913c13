/** What the bridge needs of any tuner. */
@NullMarked
package org.mendcast.engine.tuner;

import org.jspecify.annotations.NullMarked;
