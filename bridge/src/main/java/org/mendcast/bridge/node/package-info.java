/** What every part of a running bridge stands on: its folder, its settings, and the engine's lock and clock. */
@NullMarked
package org.mendcast.bridge.node;

import org.jspecify.annotations.NullMarked;
