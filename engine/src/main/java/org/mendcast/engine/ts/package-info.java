/** Transport stream packets (ISO/IEC 13818-1): their fields, clocks and framing. */
@NullMarked
package org.mendcast.engine.ts;

import org.jspecify.annotations.NullMarked;
