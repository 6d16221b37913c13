/** Each channel's programmes, and XMLTV in and out. */
@NullMarked
package org.mendcast.plugin.guide;

import org.jspecify.annotations.NullMarked;
