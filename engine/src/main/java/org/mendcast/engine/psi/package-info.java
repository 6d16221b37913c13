/** Sections, and the tables that say which PIDs make a program (ISO/IEC 13818-1, 2.4.4). */
@NullMarked
package org.mendcast.engine.psi;

import org.jspecify.annotations.NullMarked;
