/** The household's channels: one list over all tuners, whose numbers and edits last. */
@NullMarked
package org.mendcast.bridge.lineup;

import org.jspecify.annotations.NullMarked;
