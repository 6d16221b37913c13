package org.mendcast.engine.frames;

import java.nio.ByteBuffer;
import org.mendcast.engine.link.Links;

/** Any bytes as a message of the frame lane. What is read must read back. */
public final class FrameMessageFuzzer {
    public static void fuzzerTestOneInput(byte[] bytes) {
        Message message = Wire.read(ByteBuffer.wrap(bytes, 0, Math.min(bytes.length, Links.MAX_MESSAGE_BYTES)));
        if (message != null) {
            ByteBuffer written = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
            Wire.write(message, written);
            if (!message.equals(Wire.read(written.flip()))) {
                throw new AssertionError(message + " does not read back");
            }
        }
    }
}
