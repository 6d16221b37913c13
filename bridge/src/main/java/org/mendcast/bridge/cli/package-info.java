/** The command line. */
@NullMarked
package org.mendcast.bridge.cli;

import org.jspecify.annotations.NullMarked;
