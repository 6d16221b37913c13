/** Matching a lineup to an XMLTV file's channels. Public only for Mendcast's own packages, and not promised. */
@NullMarked
package org.mendcast.plugin.guide.internal;

import org.jspecify.annotations.NullMarked;
