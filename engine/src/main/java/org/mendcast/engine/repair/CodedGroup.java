package org.mendcast.engine.repair;

import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.ts.TsPacket;

/**
 * A burst that is asked for once as it is, and beyond that as Reed-Solomon shares. Any share, from any helper, stands
 * in for any packet that is lost on the way.
 */
final class CodedGroup {
    final Wants wants;
    final ReedSolomon.Decoder decoder;
    private int nextShare;
    private long knownSources;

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

    boolean isUntried() {
        return nextShare == 0;
    }

    void addPacket(byte[] bytes, int offset) {
        long key = PacketKey.of(bytes, offset);
        for (int n = 0; n < wants.size && !decoder.isComplete(); n++) {
            if (wants.keys[n] == key && (knownSources & 1L << n) == 0) {
                knownSources |= 1L << n;
                decoder.addSource(n, bytes, offset);
            }
        }
    }

    byte[] packets() {
        byte[] bytes = new byte[wants.size * TsPacket.SIZE];
        for (int n = 0; n < wants.size; n++) {
            System.arraycopy(decoder.source(n), 0, bytes, n * TsPacket.SIZE, TsPacket.SIZE);
        }
        return bytes;
    }
}
