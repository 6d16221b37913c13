/** The erasure code behind coded repair answers. */
@NullMarked
package org.mendcast.engine.coding;

import org.jspecify.annotations.NullMarked;
