package org.mendcast.engine.psi;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.tuner.TunerChannel;

/** Follows one program through changes of PAT and PMT, and reports its map whenever that differs. */
public final class ProgramFollower implements PacketSink {
    static final int FIRST_PROGRAM = TunerChannel.UNKNOWN;

    /** How often another program's PMT may come before those listed ahead of it are taken to be absent. */
    private static final int PATIENCE_REPEATS = 3;

    private final int wanted;
    private final Consumer<ProgramMap> listener;
    private final MultiplexFollower multiplex = new MultiplexFollower(this::onPmt, this::onPmt);
    private @Nullable ProgramMap current;
    private int candidate = -1;
    private int candidateRepeats;

    /**
     * {@link TunerChannel#UNKNOWN} stands for the PAT's first program, which is then kept for as long as the PAT lists
     * it. Recorders and PID filters often leave the whole multiplex in the PAT, so programs whose PMT does not come are
     * passed over.
     */
    public ProgramFollower(int programNumber, Consumer<ProgramMap> listener) {
        this.wanted = programNumber;
        this.listener = listener;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        multiplex.onPacket(bytes, offset);
    }

    /** The map last reported. */
    Optional<ProgramMap> program() {
        return Optional.ofNullable(current);
    }

    Optional<Pat> pat() {
        return multiplex.pat();
    }

    private void onPmt(ProgramMap map) {
        if (isFollowed(map.programNumber()) && !map.equals(current)) {
            current = map;
            candidate = -1;
            listener.accept(map);
        }
    }

    private boolean isFollowed(int number) {
        if (wanted != FIRST_PROGRAM) {
            return number == wanted;
        }
        if (current != null && multiplex.indexOf(current.programNumber()) >= 0) {
            return number == current.programNumber();
        }
        int index = multiplex.indexOf(number);
        int candidateIndex = multiplex.indexOf(candidate);
        if (candidateIndex < 0 || index < candidateIndex) {
            candidate = number;
            candidateRepeats = 0;
        }
        return index == 0 || (number == candidate && ++candidateRepeats >= PATIENCE_REPEATS);
    }
}
