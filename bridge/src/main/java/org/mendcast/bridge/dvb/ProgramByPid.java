package org.mendcast.bridge.dvb;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerStream;

/**
 * Serves a channel that an old list knows only by a PID. The multiplex passes as it is, except that its PAT names just
 * the program that carries this PID, as an HDHomeRun's would. There is no PAT until that program is known.
 */
final class ProgramByPid implements TunerStream {
    private static final int CHUNK_BYTES = 64 * TsPacket.SIZE;

    private final TunerStream multiplex;
    private final int pid;
    private final PacketFramer framer = new PacketFramer(this::onPacket);
    private final MultiplexFollower programs = new MultiplexFollower(this::onProgram);
    private final SectionPacketizer patPackets = new SectionPacketizer(TsPacket.PAT_PID);
    private final byte[] chunk = new byte[CHUNK_BYTES];

    /** Room for a chunk and for what the framer held back from earlier ones. */
    private final ByteBuffer ready = ByteBuffer.allocate(4 * CHUNK_BYTES).limit(0);

    private @Nullable Pat pat;

    ProgramByPid(TunerStream multiplex, int pid) {
        this.multiplex = multiplex;
        this.pid = pid;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        while (!ready.hasRemaining()) {
            int count = multiplex.read(chunk, 0, chunk.length);
            if (count < 0) {
                return -1;
            }
            ready.clear();
            framer.accept(chunk, 0, count);
            framer.flushWholePacket();
            ready.flip();
        }
        int count = Math.min(length, ready.remaining());
        ready.get(buffer, offset, count);
        return count;
    }

    private void onPacket(byte[] bytes, int offset) {
        programs.onPacket(bytes, offset);
        if (TsPacket.pid(bytes, offset) != TsPacket.PAT_PID || TsPacket.isFlagged(bytes, offset)) {
            ready.put(bytes, offset, TsPacket.SIZE);
        } else if (pat != null) {
            ready.put(patPackets.packetize(pat.toSection()));
        }
    }

    /** Services may share a PID. The first one heard is kept for as long as it carries it. */
    private void onProgram(ProgramMap changed) {
        int chosen = pat == null ? 0 : pat.programs().get(0).number();
        List<ProgramMap> carriers = programs.programs().stream()
                .filter(program -> program.streams().stream().anyMatch(stream -> stream.pid() == pid))
                .toList();
        carriers.stream()
                .filter(program -> program.programNumber() == chosen)
                .findFirst()
                .or(() -> carriers.stream().findFirst())
                .ifPresent(this::choose);
    }

    private void choose(ProgramMap program) {
        List<Pat.Program> only = List.of(new Pat.Program(program.programNumber(), program.pmtPid()));
        if (pat == null || !pat.programs().equals(only) || pat.transportStreamId() != program.transportStreamId()) {
            pat = new Pat(program.transportStreamId(), pat == null ? 0 : (pat.version() + 1) % 32, only);
        }
    }

    @Override
    public Optional<Signal> signal() {
        return multiplex.signal();
    }

    @Override
    public void close() {
        multiplex.close();
    }
}
