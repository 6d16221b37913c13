package org.mendcast.engine.group;

import java.nio.ByteBuffer;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.wire.Fields;

/** The kinds of message by which members organise themselves. */
final class Messages {
    static final int STATUS = 0x10;
    static final int STATUS_ACK = 0x11;
    static final int SHUFFLE = 0x12;
    static final int SHUFFLE_REPLY = 0x13;
    static final int FIND = 0x14;
    static final int FOUND = 0x15;
    static final int SEEKER = 0x16;
    static final int REMOVALS = 0x17;

    private Messages() {}

    static ByteBuffer body() {
        return ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
    }

    static void send(Transport transport, Link link, int kind, ByteBuffer body, long nowNanos) {
        transport.send(link, kind, Fields.written(body), body.position(), nowNanos);
    }
}
