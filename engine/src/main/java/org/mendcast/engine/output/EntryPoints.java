package org.mendcast.engine.output;

import java.util.Optional;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/**
 * Finds the packets at which a decoder can start. Broadcasters set random_access_indicator on key frames, on every
 * frame, or never, so the first bytes of the picture decide, and the flag only counts where they say nothing.
 */
final class EntryPoints {
    private static final int MPEG1_VIDEO = 0x01;
    private static final int MPEG2_VIDEO = 0x02;
    private static final int H264 = 0x1B;
    private static final int HEVC = 0x24;
    private static final int PES_FIXED_BYTES = 9;

    private final int pid;
    private final int streamType;
    private final boolean video;

    private enum Verdict {
        KEY,
        DEPENDENT,
        UNDECIDED
    }

    EntryPoints(ProgramMap program) {
        Optional<ElementaryStream> picture = first(program, ElementaryStream.Kind.VIDEO);
        Optional<ElementaryStream> leading = picture.or(() -> first(program, ElementaryStream.Kind.AUDIO));
        pid = leading.map(ElementaryStream::pid).orElse(-1);
        streamType = leading.map(ElementaryStream::type).orElse(0);
        video = picture.isPresent();
    }

    /** The offset of a block's last entry point, or -1. */
    int lastIn(byte[] packets) {
        for (int at = packets.length - TsPacket.SIZE; at >= 0; at -= TsPacket.SIZE) {
            if (TsPacket.startsPayloadUnit(packets, at)
                    && TsPacket.pid(packets, at) == pid
                    && (!video || startsKeyFrame(packets, at))) {
                return at;
            }
        }
        return -1;
    }

    private boolean startsKeyFrame(byte[] bytes, int packet) {
        int end = packet + TsPacket.SIZE;
        int pes = packet + TsPacket.payloadStart(bytes, packet);
        if (!TsPacket.isScrambled(bytes, packet) && pes + PES_FIXED_BYTES <= end) {
            // The last fixed byte is PES_header_data_length (ISO/IEC 13818-1, 2.4.3.6).
            for (int at = pes + PES_FIXED_BYTES + (bytes[pes + PES_FIXED_BYTES - 1] & 0xFF); at + 3 < end; at++) {
                if (bytes[at] == 0 && bytes[at + 1] == 0 && bytes[at + 2] == 1) {
                    Verdict verdict = judge(bytes[at + 3] & 0xFF);
                    if (verdict != Verdict.UNDECIDED) {
                        return verdict == Verdict.KEY;
                    }
                }
            }
        }
        return TsPacket.signalsRandomAccess(bytes, packet);
    }

    /** A decoder needs the parameter sets, which DVB and ATSC put in front of every random access picture. */
    private Verdict judge(int afterStartCode) {
        return switch (streamType) {
            // sequence_header_code, picture_start_code (ISO/IEC 13818-2, table 6-1)
            case MPEG1_VIDEO, MPEG2_VIDEO -> verdict(afterStartCode == 0xB3, afterStartCode == 0);
            // SPS, or a slice (H.264, table 7-1)
            case H264 -> verdict((afterStartCode & 0x1F) == 7, (afterStartCode & 0x1F) <= 5);
            // VPS or SPS, or a slice (H.265, table 7-1)
            case HEVC -> verdict(afterStartCode >> 2 == 16, afterStartCode >> 1 < 32);
            default -> Verdict.UNDECIDED;
        };
    }

    private static Verdict verdict(boolean parameters, boolean picture) {
        if (parameters) {
            return Verdict.KEY;
        }
        return picture ? Verdict.DEPENDENT : Verdict.UNDECIDED;
    }

    private static Optional<ElementaryStream> first(ProgramMap program, ElementaryStream.Kind kind) {
        return program.streams().stream().filter(it -> it.kind() == kind).findFirst();
    }
}
