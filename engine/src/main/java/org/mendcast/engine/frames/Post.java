package org.mendcast.engine.frames;

import java.nio.ByteBuffer;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;

/** Sends a household's messages, and numbers its requests so that each reply finds its channel. */
final class Post {
    private final Links links;
    private final ByteBuffer buffer = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
    private int lastId;

    Post(Links links) {
        this.links = links;
    }

    int nextId() {
        lastId = lastId + 1 & 0xFFFF;
        return lastId;
    }

    void send(PeerId to, Message message, long nowNanos) {
        buffer.clear();
        Wire.write(message, buffer);
        links.send(to, Lane.FRAMES, buffer.array(), buffer.position(), nowNanos);
    }
}
