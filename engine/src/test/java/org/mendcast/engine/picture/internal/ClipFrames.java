package org.mendcast.engine.picture.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/** The pictures of one of concealment's test clips, each as its units. */
record ClipFrames(String name, Codec codec, List<byte[]> payloads) {
    static final List<ClipFrames> ALL = List.of(
            read("mpeg2", Codec.MPEG_VIDEO),
            read("mpeg2-interlaced", Codec.MPEG_VIDEO),
            read("h264-baseline", Codec.H264),
            read("h264-pyramid", Codec.H264),
            read("h264-open-interlaced", Codec.H264),
            read("hevc-open", Codec.HEVC),
            read("hevc-closed", Codec.HEVC));

    private static final int VIDEO_PID = 0x100;

    List<CodeUnit> units(int frame) {
        List<CodeUnit> units = new ArrayList<>();
        CodeUnit.split(payloads.get(frame), 0, payloads.get(frame).length, false, true, units);
        return units;
    }

    @Override
    public String toString() {
        return name;
    }

    private static ClipFrames read(String name, Codec codec) {
        List<ByteArrayOutputStream> payloads = new ArrayList<>();
        PacketFramer framer = new PacketFramer((bytes, at) -> {
            if (TsPacket.pid(bytes, at) == VIDEO_PID) {
                int from = TsPacket.payloadStart(bytes, at);
                if (TsPacket.startsPayloadUnit(bytes, at)) {
                    payloads.add(new ByteArrayOutputStream());
                    from += PesHeader.in(bytes, at).length;
                }
                payloads.get(payloads.size() - 1).write(bytes, at + from, TsPacket.SIZE - from);
            }
        });
        try (InputStream clip =
                ClipFrames.class.getResourceAsStream("/org/mendcast/engine/conceal/internal/" + name + ".ts")) {
            byte[] bytes = clip.readAllBytes();
            framer.accept(bytes, 0, bytes.length);
            framer.finish();
        } catch (IOException missing) {
            throw new UncheckedIOException(missing);
        }
        return new ClipFrames(
                name,
                codec,
                payloads.stream().map(ByteArrayOutputStream::toByteArray).toList());
    }
}
