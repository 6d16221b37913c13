package org.mendcast.engine.recording;

import org.mendcast.engine.recording.RecordingMerge.Output;

/** Passes writes that adjoin in one buffer on as one. The bytes must not change until it is flushed. */
final class Joiner {
    private final Output output;
    private byte[] buffer = new byte[0];
    private int from;
    private int to;

    Joiner(Output output) {
        this.output = output;
    }

    void write(byte[] bytes, int offset, int length) {
        if (bytes != buffer || offset != to) {
            flush();
            buffer = bytes;
            from = offset;
        }
        to = offset + length;
    }

    void flush() {
        if (to > from) {
            output.write(buffer, from, to - from);
        }
        from = to;
    }
}
