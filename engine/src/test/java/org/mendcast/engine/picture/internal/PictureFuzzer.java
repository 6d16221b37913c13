package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.testing.FuzzInput;

/**
 * The units of a real key frame and the frames after it, with any bits changed and any units cut or lost, through a
 * coding's reader and every way of writing. Only {@link BitstreamException} may be thrown, and only by the writer.
 */
public final class PictureFuzzer {
    private static final int FRAMES = 6;

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        ClipFrames clip = ClipFrames.ALL.get(input.u8() % ClipFrames.ALL.size());
        run(VideoCoding.of(clip.codec()), clip, input);
    }

    private static <H extends SliceHeader<H>> void run(VideoCoding<H> coding, ClipFrames clip, FuzzInput input) {
        FrameReader<H> reader = coding.readers().get();
        FrameWriter<H> writer = coding.writers().get();
        writer.setPeriod(3600);
        boolean started = false;
        for (int i = 0; i < 2 * FRAMES; i++) {
            CodedFrame<H> frame = reader.read(changed(clip.units(i % FRAMES), input), input.u8() / 250, true);
            long ptsTicks = 3600L * (i + input.u8() % 4);
            if (!frame.isReadable() || !(started || frame.isKey())) {
                continue;
            }
            try {
                int lost = input.u8() % 4 / 3;
                if (started && writer.canFollow(frame, ptsTicks, lost)) {
                    if (lost > 0) {
                        writer.bridge(ptsTicks - 3600, lost, frame);
                    }
                    writer.follow(frame, ptsTicks, false);
                } else if (frame.isKey() && writer.canRestartAt(frame)) {
                    writer.restart(frame, ptsTicks, false);
                } else {
                    writer.hold(frame, ptsTicks, input.u8() % 2 == 1);
                }
            } catch (BitstreamException contradiction) {
                writer.abandon(true);
                writer.hold(frame, ptsTicks, true);
            }
            started = true;
        }
    }

    private static List<CodeUnit> changed(List<CodeUnit> units, FuzzInput input) {
        List<CodeUnit> result = new ArrayList<>(units);
        for (int changes = input.u8() % 3; changes > 0; changes--) {
            int index = input.u8() % result.size();
            CodeUnit unit = result.get(index);
            byte[] bytes = Arrays.copyOfRange(unit.bytes(), unit.from(), unit.to());
            int choice = input.u8();
            bytes[input.u8() % Math.min(bytes.length, choice < 128 ? 8 : 60)] ^= (byte) (1 << choice % 8);
            int length = choice % 16 == 0 ? 1 + input.u8() % bytes.length : bytes.length;
            result.set(index, new CodeUnit(bytes, 0, length, choice % 5 != 0, choice % 7 == 0));
        }
        return result;
    }
}
