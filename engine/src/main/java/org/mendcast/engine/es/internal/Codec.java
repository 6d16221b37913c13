package org.mendcast.engine.es.internal;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.ElementaryStream;

/** The codings that can be cut into chunks. Their numbers are part of the peer protocol. */
public enum Codec {
    MPEG_VIDEO(1),
    H264(2),
    HEVC(3),
    MPEG_AUDIO(4),
    /** AC-3 and E-AC-3, which may alternate in one stream. */
    AC3(5),
    /** In ADTS or LATM. Some broadcasts announce the one and send the other, so the sync word decides. */
    AAC(6);

    private final int number;

    Codec(int number) {
        this.number = number;
    }

    public int number() {
        return number;
    }

    public boolean isVideo() {
        return this == MPEG_VIDEO || this == H264 || this == HEVC;
    }

    /** By stream_type (ISO/IEC 13818-1, table 2-34; ATSC A/52, annexes A and G), or else by descriptor. */
    public static Optional<Codec> of(ElementaryStream stream) {
        return switch (stream.type()) {
            case 0x01, 0x02 -> Optional.of(MPEG_VIDEO);
            case 0x1B -> Optional.of(H264);
            case 0x24 -> Optional.of(HEVC);
            case 0x03, 0x04 -> Optional.of(MPEG_AUDIO);
            case 0x81, 0x87 -> Optional.of(AC3);
            case 0x0F, 0x11 -> Optional.of(AAC);
            case 0x06 -> stream.descriptors().stream().anyMatch(Codec::namesAc3) ? Optional.of(AC3) : Optional.empty();
            default -> Optional.empty();
        };
    }

    private static boolean namesAc3(Descriptor descriptor) {
        String body = new String(descriptor.body(), StandardCharsets.ISO_8859_1);
        return switch (descriptor.tag()) {
            case 0x6A, 0x7A -> true; // EN 300 468, annex D
            case 0x05 -> body.startsWith("AC-3") || body.startsWith("EAC3"); // registration_descriptor
            default -> false;
        };
    }
}
