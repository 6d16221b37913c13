package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Map;
import java.util.Queue;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Compares the pictures and the sound that a viewer gets, from its first PCR on, with the broadcast. */
final class Judge implements PacketSink {
    private static final int LEAST_FRAMES = 125;
    private static final long TICKS_PER_FRAME = 3600;
    private static final Broadcast BROADCAST = new Broadcast();
    private static final long FIRST_PCR = TsPacket.pcr90kHz(BROADCAST.frame(1), 0) - TICKS_PER_FRAME;

    private record Due(long frame, int index, byte[] packet) {}

    private final Map<Integer, Queue<Due>> dueByPid = Map.of(0x100, new ArrayDeque<>(), 0x101, new ArrayDeque<>());
    private long nextFrame = -1;
    private volatile long frames;
    private volatile String fault;

    @Override
    public void onPacket(byte[] bytes, int offset) {
        if (nextFrame < 0 && TsPacket.hasPcr(bytes, offset)) {
            nextFrame = (TsPacket.pcr90kHz(bytes, offset) - FIRST_PCR) / TICKS_PER_FRAME;
            expectNextFrame();
        }
        Queue<Due> queue = dueByPid.get(TsPacket.pid(bytes, offset));
        if (fault != null || queue == null || nextFrame < 0) {
            return;
        }
        while (queue.isEmpty()) {
            expectNextFrame();
        }
        Due due = queue.remove();
        if (!Arrays.equals(bytes, offset, offset + TsPacket.SIZE, due.packet, 0, TsPacket.SIZE)) {
            fault = "packet " + due.index + " of frame " + due.frame;
        }
    }

    long frames() {
        return frames;
    }

    boolean hasFault() {
        return fault != null;
    }

    void assertPerfect() {
        assertThat(fault).as("the first packet that did not come in its turn").isNull();
        assertThat(frames).isGreaterThan(LEAST_FRAMES);
        assertThat(dueByPid.values()).as("neither PID has stopped").allMatch(queue -> queue.size() < 200);
    }

    private void expectNextFrame() {
        byte[] frame = BROADCAST.frame(nextFrame);
        boolean begun = frames > 0;
        for (int at = 0; at < frame.length; at += TsPacket.SIZE) {
            begun |= TsPacket.hasPcr(frame, at);
            if (begun) {
                byte[] packet = Arrays.copyOfRange(frame, at, at + TsPacket.SIZE);
                dueByPid.get(TsPacket.pid(frame, at)).add(new Due(nextFrame, at / TsPacket.SIZE, packet));
            }
        }
        nextFrame++;
        frames++;
    }
}
