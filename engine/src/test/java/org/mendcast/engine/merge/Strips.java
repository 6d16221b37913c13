package org.mendcast.engine.merge;

import java.util.stream.IntStream;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.ts.TsPacket;

/** Turns takes into strips and back. */
public final class Strips {
    private Strips() {}

    /** @param receiver 0 for the household's own aerial */
    public static Strip of(Take take, int receiver) {
        return witnessedBy(1 << receiver, take);
    }

    /** What a helper had from others. */
    static Strip passedOn(Take take) {
        return witnessedBy(0, take);
    }

    private static Strip witnessedBy(int witnesses, Take take) {
        Strip strip = new Strip(0);
        for (byte[] packet : take.packets()) {
            int index = strip.add(PacketKey.of(packet, 0), witnesses, 0);
            strip.setBytes(index, packet, 0);
            if (TsPacket.hasPcr(packet, 0)) {
                strip.setStamp(index, Stamp.exact(TsPacket.pcr90kHz(packet, 0)));
            }
        }
        Dating.date(strip, 0, strip.size());
        return strip;
    }

    /** What a viewer would get. */
    public static Take fit(Strip strip) {
        return new Take(IntStream.range(0, strip.size())
                .filter(index -> Ballot.isFit(strip, index))
                .mapToObj(strip::buffer)
                .toList());
    }
}
