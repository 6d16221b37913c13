package org.mendcast.engine.repair;

import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.ts.TsPacket;

/** A burst that is asked for as Reed-Solomon shares. Any shares will do, from any helpers, so none is sent in vain. */
final class CodedGroup {
    final Wants wants;
    final ReedSolomon.Decoder decoder;
    private int nextShare;

    CodedGroup(Wants wants) {
        this.wants = wants;
        decoder = new ReedSolomon.Decoder(wants.size, TsPacket.SIZE);
    }

    int sharesLeft() {
        return Fetch.MOST_SHARES - nextShare;
    }

    /** Returns the first of so many shares that nobody has been asked for. */
    int takeShares(int count) {
        nextShare += count;
        return nextShare - count;
    }

    byte[] packets() {
        byte[] bytes = new byte[wants.size * TsPacket.SIZE];
        for (int n = 0; n < wants.size; n++) {
            System.arraycopy(decoder.source(n), 0, bytes, n * TsPacket.SIZE, TsPacket.SIZE);
        }
        return bytes;
    }
}
