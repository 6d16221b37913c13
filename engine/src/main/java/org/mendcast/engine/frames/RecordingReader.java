package org.mendcast.engine.frames;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import org.mendcast.engine.ts.PacketFramer;

/** One pass through a recording, a piece at a time. */
final class RecordingReader implements Closeable {
    final Playback playback;
    private final InputStream input;
    private final PacketFramer framer;
    private final byte[] buffer = new byte[16 << 10];

    RecordingReader(Recording recording, Intake.Limits limits, Overflows overflows) throws IOException {
        playback = new Playback(new Intake(limits, overflows), block -> {});
        framer = new PacketFramer(playback);
        input = recording.open();
    }

    /** False once the recording has ended. */
    boolean readMore() throws IOException {
        if (playback.intake.hasEnded()) {
            return false;
        }
        int length = input.read(buffer);
        if (length < 0) {
            framer.finish();
            playback.finish();
        } else {
            framer.accept(buffer, 0, length);
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
