/** Live repair: a household's channels, and how they ask and answer other households. */
@NullMarked
package org.mendcast.engine.repair;

import org.jspecify.annotations.NullMarked;
