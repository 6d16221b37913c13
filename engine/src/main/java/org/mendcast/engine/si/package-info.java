/** What a broadcast says about itself: names, numbers and programmes (ETSI EN 300 468, ATSC A/65). */
@NullMarked
package org.mendcast.engine.si;

import org.jspecify.annotations.NullMarked;
