package org.mendcast.engine.picture.internal;

import org.jspecify.annotations.Nullable;

/**
 * A frame for the viewer.
 *
 * @param bytes null if the broadcast's frame can pass as it is
 * @param concealed some or all of it repeats an earlier picture
 */
public record OutputFrame(byte @Nullable [] bytes, boolean key, boolean concealed) {
    static OutputFrame unchanged(CodedFrame<?> frame) {
        return new OutputFrame(null, frame.isKey(), false);
    }
}
