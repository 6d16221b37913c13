package org.mendcast.engine.output;

import java.util.List;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/** Leaves out carousels and other data, on which a media server's probe may wait for minutes. */
final class DataFilter {
    private DataFilter() {}

    /** The program without its data streams; unchanged if it has none, or nothing else. */
    static ProgramMap withoutData(ProgramMap program) {
        List<ElementaryStream> kept = program.streams().stream()
                .filter(stream -> stream.kind() != ElementaryStream.Kind.DATA)
                .toList();
        if (kept.isEmpty() || kept.size() == program.streams().size()) {
            return program;
        }
        Pmt pmt = program.pmt();
        return ProgramMap.of(
                program.transportStreamId(),
                program.pmtPid(),
                new Pmt(pmt.programNumber(), pmt.version(), pmt.pcrPid(), pmt.descriptors(), kept));
    }

    /** The packets that a program carries: the block itself if that is all of them. */
    static byte[] keep(ProgramMap program, byte[] block) {
        int keptBytes = 0;
        for (int at = 0; at < block.length; at += TsPacket.SIZE) {
            keptBytes += program.carries(TsPacket.pid(block, at)) ? TsPacket.SIZE : 0;
        }
        if (keptBytes == block.length) {
            return block;
        }
        byte[] kept = new byte[keptBytes];
        for (int at = 0, to = 0; to < keptBytes; at += TsPacket.SIZE) {
            if (program.carries(TsPacket.pid(block, at))) {
                System.arraycopy(block, at, kept, to, TsPacket.SIZE);
                to += TsPacket.SIZE;
            }
        }
        return kept;
    }
}
