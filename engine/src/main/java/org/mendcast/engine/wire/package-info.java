/** The fields, addresses and limits that every layer of the peer protocol shares. */
@NullMarked
package org.mendcast.engine.wire;

import org.jspecify.annotations.NullMarked;
