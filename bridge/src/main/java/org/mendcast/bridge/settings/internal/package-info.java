/** The values of settings that only Mendcast itself reads. */
@NullMarked
package org.mendcast.bridge.settings.internal;

import org.jspecify.annotations.NullMarked;
