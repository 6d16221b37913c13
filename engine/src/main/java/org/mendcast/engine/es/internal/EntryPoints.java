package org.mendcast.engine.es.internal;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/**
 * Finds the packets at which a decoder can start. Broadcasters set random_access_indicator on key frames, on every
 * frame, or never, so the first bytes of the picture decide, and the flag only counts where they say nothing.
 */
public final class EntryPoints {
    private final int pid;
    private final @Nullable Codec codec;
    private final boolean video;

    public EntryPoints(ProgramMap program) {
        Optional<ElementaryStream> picture = first(program, ElementaryStream.Kind.VIDEO);
        Optional<ElementaryStream> leading = picture.or(() -> first(program, ElementaryStream.Kind.AUDIO));
        pid = leading.map(ElementaryStream::pid).orElse(-1);
        codec = leading.flatMap(Codec::of).orElse(null);
        video = picture.isPresent();
    }

    /** The offset of a block's last entry point, or -1. */
    public int lastIn(byte[] packets) {
        for (int at = packets.length - TsPacket.SIZE; at >= 0; at -= TsPacket.SIZE) {
            if (isAt(packets, at)) {
                return at;
            }
        }
        return -1;
    }

    public boolean isAt(byte[] packets, int at) {
        return TsPacket.startsPayloadUnit(packets, at)
                && TsPacket.pid(packets, at) == pid
                && (!video || startsKeyFrame(packets, at));
    }

    /** A decoder needs the parameter sets, which DVB and ATSC put in front of every random access picture. */
    private boolean startsKeyFrame(byte[] bytes, int packet) {
        byte[] header = PesHeader.in(bytes, packet);
        if (codec != null && header != null) {
            int from = packet + TsPacket.payloadStart(bytes, packet) + header.length;
            for (CodeUnit unit : CodeUnit.split(bytes, from, packet + TsPacket.SIZE)) {
                if (VideoUnit.isSequenceHeader(codec, unit.header())) {
                    return true;
                }
                if (VideoUnit.isSlice(codec, unit.header()) || (codec == Codec.MPEG_VIDEO && unit.header() == 0)) {
                    return false;
                }
            }
        }
        return TsPacket.signalsRandomAccess(bytes, packet);
    }

    private static Optional<ElementaryStream> first(ProgramMap program, ElementaryStream.Kind kind) {
        return program.streams().stream().filter(it -> it.kind() == kind).findFirst();
    }
}
