package org.mendcast.engine.conceal.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.mendcast.engine.es.internal.Codec;

/** The clips that {@code src/tools/make-test-clips} makes. */
enum Clip {
    MPEG2(Codec.MPEG_VIDEO, Codec.MPEG_AUDIO),
    MPEG2_INTERLACED(Codec.MPEG_VIDEO, Codec.AC3),
    H264_BASELINE(Codec.H264, Codec.AAC),
    H264_PYRAMID(Codec.H264, Codec.AAC),
    H264_OPEN_INTERLACED(Codec.H264, Codec.AC3),
    HEVC_OPEN(Codec.HEVC, Codec.AAC),
    HEVC_CLOSED(Codec.HEVC, Codec.AC3);

    static final int VIDEO = 0x100;
    static final int AUDIO = 0x101;
    static final int PMT = 0x1000;
    static final long PERIOD_TICKS = 3600;
    static final long GOP_TICKS = 12 * PERIOD_TICKS;

    final Codec video;
    final Codec audio;
    private List<byte[]> packets;

    Clip(Codec video, Codec audio) {
        this.video = video;
        this.audio = audio;
    }

    /** A copy that may be changed. */
    List<byte[]> packets() {
        if (packets == null) {
            String name = name().toLowerCase(Locale.ROOT).replace('_', '-') + ".ts";
            try (InputStream clip = Clip.class.getResourceAsStream(name)) {
                packets = Packets.split(clip.readAllBytes());
            } catch (IOException missing) {
                throw new UncheckedIOException(missing);
            }
        }
        return packets.stream().map(byte[]::clone).collect(Collectors.toList());
    }
}
