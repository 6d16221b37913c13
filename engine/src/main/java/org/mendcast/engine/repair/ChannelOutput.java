package org.mendcast.engine.repair;

import org.mendcast.engine.psi.ProgramMap;

/** Takes a channel as it leaves repair. */
public interface ChannelOutput {
    /** The map that holds for the blocks that follow. It comes before the first block. */
    void onProgram(ProgramMap program);

    /**
     * @param packets the program's next packets, without PAT, PMT or flagged ones; never changed afterwards
     * @param arrivalNanos when the first of them reached the household, or should have
     */
    void onBlock(byte[] packets, long arrivalNanos, long nowNanos);
}
