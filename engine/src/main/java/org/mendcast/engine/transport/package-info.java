/** Encrypted links over datagrams: handshakes, routes through NAT, relays and the upload cap. */
@NullMarked
package org.mendcast.engine.transport;

import org.jspecify.annotations.NullMarked;
