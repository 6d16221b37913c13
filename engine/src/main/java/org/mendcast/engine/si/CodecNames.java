package org.mendcast.engine.si;

import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.ElementaryStream;

/** Names codecs as an HDHomeRun's lineup does. */
final class CodecNames {
    private CodecNames() {}

    /** Empty for a codec that has no such name. */
    static String of(ElementaryStream stream) {
        return switch (stream.type()) {
            case 0x01, 0x02, 0x80 -> "MPEG2";
            case 0x1B -> "H264";
            case 0x24 -> "HEVC";
            case 0x03, 0x04 -> "MPEG";
            case 0x0F, 0x11 -> "AAC";
            case 0x81 -> "AC3";
            case 0x87 -> "EAC3";
            default ->
                stream.descriptors().stream()
                        .map(CodecNames::of)
                        .filter(name -> !name.isEmpty())
                        .findFirst()
                        .orElse("");
        };
    }

    private static String of(Descriptor descriptor) {
        return switch (descriptor.tag()) {
            case 0x6A -> "AC3";
            case 0x7A -> "EAC3";
            case 0x7C -> "AAC";
            case 0x7F -> new FieldReader(descriptor.body()).u8() == 0x15 ? "AC4" : "";
            default -> "";
        };
    }
}
