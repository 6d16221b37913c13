/** The documents by which Mendcast presents itself as a tuner. */
@NullMarked
package org.mendcast.plugin.face;

import org.jspecify.annotations.NullMarked;
