package org.mendcast.engine.psi;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** One entry of a PMT; {@code type} is its stream_type (ISO/IEC 13818-1, table 2-34). */
public record ElementaryStream(int type, int pid, List<Descriptor> descriptors) {
    private static final int PRIVATE_PES = 0x06;

    /** What a stream is to a viewer. Teletext counts as subtitles, which it often carries. */
    public enum Kind {
        VIDEO,
        AUDIO,
        SUBTITLES,
        DATA
    }

    public ElementaryStream {
        descriptors = List.copyOf(descriptors);
    }

    public Kind kind() {
        return switch (type) {
            // MPEG-1, MPEG-2, MPEG-4 part 2, AVC, HEVC, VVC, AVS, DigiCipher II, VC-1
            case 0x01, 0x02, 0x10, 0x1B, 0x24, 0x33, 0x42, 0x80, 0xEA -> Kind.VIDEO;
            // MPEG-1, MPEG-2, ADTS, LATM, raw MPEG-4, MPEG-H, and ATSC's AC-3 and E-AC-3
            case 0x03, 0x04, 0x0F, 0x11, 0x1C, 0x2D, 0x81, 0x87 -> Kind.AUDIO;
            case 0x82 -> Kind.SUBTITLES; // SCTE 27
            case PRIVATE_PES ->
                descriptors.stream()
                        .map(ElementaryStream::kindOfPrivate)
                        .filter(kind -> kind != Kind.DATA)
                        .findFirst()
                        .orElse(Kind.DATA);
            default -> Kind.DATA;
        };
    }

    private static Kind kindOfPrivate(Descriptor descriptor) {
        byte[] body = descriptor.body();
        return switch (descriptor.tag()) {
            case 0x6A, 0x7A, 0x7B, 0x7C -> Kind.AUDIO; // EN 300 468: AC-3, E-AC-3, DTS, AAC
            case 0x46, 0x56, 0x59 -> Kind.SUBTITLES; // VBI teletext, teletext, subtitling
            case 0xFD -> body.length >= 2 && Section.u16(body, 0) == 0x0008 ? Kind.SUBTITLES : Kind.DATA; // ARIB
            case 0x7F ->
                switch (body.length == 0 ? -1 : body[0]) { // descriptor_tag_extension
                    case 0x0E, 0x15, 0x21 -> Kind.AUDIO; // DTS-HD, AC-4, DTS-UHD
                    case 0x20 -> Kind.SUBTITLES; // TTML
                    default -> Kind.DATA;
                };
            case 0x05 ->
                switch (new String(body, 0, Math.min(4, body.length), StandardCharsets.US_ASCII)) {
                    case "AC-3", "EAC3", "AC-4", "DTS1", "DTS2", "DTS3", "Opus", "BSSD" -> Kind.AUDIO;
                    case "HEVC", "VC-1", "AV01" -> Kind.VIDEO;
                    default -> Kind.DATA;
                };
            default -> Kind.DATA;
        };
    }
}
