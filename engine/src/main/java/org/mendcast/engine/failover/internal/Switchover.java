package org.mendcast.engine.failover.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;

/** Sends the leading path's blocks to the output, and joins each new leader's to those that went before. */
final class Switchover {
    final ShownContent shown;

    private final ChannelOutput output;
    private @Nullable ProgramMap announced;
    private @Nullable Splice splice;
    private @Nullable StreamGate gate;
    private long sentEnd;

    Switchover(ChannelOutput output, Overflows overflows) {
        this.output = output;
        shown = new ShownContent(overflows);
    }

    /** The source that {@link #advance} is given from now on. */
    void changeTo(Backlog source) {
        splice = shown.backlog.isEmpty() ? null : new Splice(shown, source);
        gate = null;
        sentEnd = source.start();
    }

    /** Whether it is not yet known where the source continues. */
    boolean isSplicing() {
        return splice != null;
    }

    /**
     * Sends whatever of the source is due.
     *
     * @param holdsLast keeps its latest block back, so that another source can take over with the same moment
     */
    void advance(Backlog source, boolean holdsLast, long nowNanos) {
        if (splice != null) {
            StreamGate found = splice.resolve();
            if (found == null) {
                return;
            }
            splice = null;
            gate = found;
            sentEnd = found.start();
        }
        List<Backlog.Block> due = source.from(sentEnd);
        for (int n = 0; n < due.size() - (holdsLast ? 1 : 0); n++) {
            send(due.get(n), nowNanos);
        }
    }

    private void send(Backlog.Block block, long nowNanos) {
        sentEnd = block.end();
        byte[] packets = gate == null ? block.packets() : gate.filter(block);
        gate = gate == null || gate.isOpen() ? null : gate;
        if (packets.length == 0) {
            return;
        }
        shown.backlog.add(packets, block.pids(), block.arrivalNanos(), block.hasGap());
        if (!block.pids().program.equals(announced)) {
            announced = block.pids().program;
            output.onProgram(announced);
        }
        output.onBlock(packets, block.arrivalNanos(), nowNanos);
    }
}
