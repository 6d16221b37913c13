/** The hub as helper of last resort, and what its members do for it. docs/hubs.md has the protocol. */
@NullMarked
package org.mendcast.engine.hub;

import org.jspecify.annotations.NullMarked;
