/** The settings page, the JSON API behind it, {@code /metrics} and {@code /health}. */
@NullMarked
package org.mendcast.bridge.api;

import org.jspecify.annotations.NullMarked;
