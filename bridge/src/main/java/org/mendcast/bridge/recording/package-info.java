/** The files, the progress line and the summary of {@code mendcast repair}. */
@NullMarked
package org.mendcast.bridge.recording;

import org.jspecify.annotations.NullMarked;
