/** Many households running the real engine on virtual time, and an exact score of what their viewers got. */
@NullMarked
package org.mendcast.engine.sim;

import org.jspecify.annotations.NullMarked;
