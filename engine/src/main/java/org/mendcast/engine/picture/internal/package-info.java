/** Reads coded pictures as far as their slice headers, and writes slices and pictures to stand in for lost ones. */
@NullMarked
package org.mendcast.engine.picture.internal;

import org.jspecify.annotations.NullMarked;
