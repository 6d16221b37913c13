package org.mendcast.engine.repair;

import java.util.Arrays;
import org.mendcast.engine.psi.ProgramFollower;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/** One tuner's feed into a channel. */
public final class Aerial {
    private final Channel channel;
    private final ProgramFollower follower;
    private final byte[] pending = new byte[32 * TsPacket.SIZE];
    private int length;

    Aerial(Channel channel, int programNumber) {
        this.channel = channel;
        follower = new ProgramFollower(programNumber, map -> channel.onProgram(this, map));
    }

    /** Takes every packet that the tuner delivers, flagged ones and other programs' too. */
    public void onPacket(byte[] bytes, int offset, long nowNanos) {
        follower.onPacket(bytes, offset);
        ProgramMap map = follower.program().orElse(null);
        if (map != null && !TsPacket.isFlagged(bytes, offset) && map.carries(TsPacket.pid(bytes, offset))) {
            System.arraycopy(bytes, offset, pending, length, TsPacket.SIZE);
            length += TsPacket.SIZE;
            if (length == pending.length || TsPacket.hasPcr(bytes, offset)) {
                channel.onBlock(this, Arrays.copyOf(pending, length), nowNanos);
                length = 0;
            }
        }
    }

    public void close() {
        channel.remove(this);
    }
}
