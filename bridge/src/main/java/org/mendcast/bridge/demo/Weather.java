package org.mendcast.bridge.demo;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.mendcast.engine.ts.TsPacket;

/**
 * What the weather does to each house's reception.
 *
 * <p>Damage depends only on the seed, the house, the frame and the severity, so two streams from one aerial show the
 * same damage. Real weather sometimes takes a packet from every house at once, and then nothing can bring it back. This
 * weather spares one house in every frame, so that whatever a viewer sees go wrong is Mendcast's failure.
 */
final class Weather {
    /** At 100%, each house that is not spared has a burst in every second frame. */
    private static final int BURST_ODDS = 200;

    private final long seed;
    private final int houses;
    private volatile int severityPercent;

    Weather(long seed, int houses) {
        this.seed = seed;
        this.houses = houses;
    }

    int severityPercent() {
        return severityPercent;
    }

    void setSeverityPercent(int percent) {
        severityPercent = percent;
    }

    /** What the house's tuner delivers of a frame: a run of its packets may be missing, or garbled and flagged. */
    byte[] receive(int house, long frameNumber, byte[] packets) {
        SplittableRandom sky = new SplittableRandom(seed + frameNumber);
        int spared = sky.nextInt(houses);
        SplittableRandom luck = new SplittableRandom(sky.nextLong() + house);
        if (house == spared || luck.nextInt(BURST_ODDS) >= severityPercent) {
            return packets;
        }
        int count = packets.length / TsPacket.SIZE;
        int first = luck.nextInt(count);
        int from = first * TsPacket.SIZE;
        int to = luck.nextInt(first + 1, count + 1) * TsPacket.SIZE;
        return luck.nextBoolean() ? without(packets, from, to) : garbled(packets, from, to, luck);
    }

    private static byte[] without(byte[] packets, int from, int to) {
        byte[] rest = Arrays.copyOf(packets, packets.length - (to - from));
        System.arraycopy(packets, to, rest, from, packets.length - to);
        return rest;
    }

    private static byte[] garbled(byte[] packets, int from, int to, SplittableRandom luck) {
        byte[] damaged = packets.clone();
        for (int at = from; at < to; at += TsPacket.SIZE) {
            // One more wrong byte than the eight that DVB's Reed-Solomon code corrects.
            luck.ints(9, at + 1, at + TsPacket.SIZE).forEach(index -> damaged[index] = (byte) ~packets[index]);
            damaged[at + 1] |= (byte) 0x80;
        }
        return damaged;
    }
}
