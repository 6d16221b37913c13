package org.mendcast.engine.merge;

import java.util.stream.IntStream;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.ts.TsPacket;

/** Turns takes into strips and back. */
final class Strips {
    private Strips() {}

    /** @param receiver 0 for the household's own aerial */
    static Strip of(Take take, int receiver) {
        Strip strip = new Strip(0);
        for (byte[] packet : take.packets()) {
            int index = strip.add(PacketKey.of(packet, 0), 1 << receiver, 0);
            strip.setBytes(index, packet, 0);
            if (TsPacket.hasPcr(packet, 0)) {
                strip.setStamp(index, Stamp.exact(TsPacket.pcr90kHz(packet, 0)));
            }
        }
        Dating.date(strip, 0, strip.size());
        return strip;
    }

    /** What a viewer would get. */
    static Take fit(Strip strip) {
        return new Take(IntStream.range(0, strip.size())
                .filter(index -> Ballot.isFit(strip, index))
                .mapToObj(strip::buffer)
                .toList());
    }
}
