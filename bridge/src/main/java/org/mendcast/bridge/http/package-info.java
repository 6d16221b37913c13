/** The HTTP server: its limits, its routes, and who is asking under which address. */
@NullMarked
package org.mendcast.bridge.http;

import org.jspecify.annotations.NullMarked;
