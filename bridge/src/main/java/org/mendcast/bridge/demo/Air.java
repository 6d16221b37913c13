package org.mendcast.bridge.demo;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.TsPacket;

/** The broadcast on the wall clock, as each house of the street receives it. */
class Air {
    private static final int PMT_PID = 0x1000;
    private static final int FRAMES_PER_TABLE = 3;

    private final Broadcast broadcast = new Broadcast();
    private final Weather weather;
    private final long startNanos = System.nanoTime();

    Air(Weather weather) {
        this.weather = weather;
    }

    Weather weather() {
        return weather;
    }

    /**
     * Writes what a house receives, in real time from the next key frame.
     *
     * @param service the transport stream ID and program number under which the pictures go out
     */
    void play(int house, int service, OutputStream out, BooleanSupplier wanted)
            throws IOException, InterruptedException {
        byte[] pat = new Pat(service, 0, List.of(new Pat.Program(service, PMT_PID))).toSection();
        byte[] pmt = Broadcast.pmt(service).toSection();
        SectionPacketizer patPackets = new SectionPacketizer(TsPacket.PAT_PID);
        SectionPacketizer pmtPackets = new SectionPacketizer(PMT_PID);
        long keyFramesSent = (System.nanoTime() - startNanos) / Broadcast.FRAME_NANOS / Broadcast.FRAMES_PER_KEY_FRAME;
        for (long frame = (keyFramesSent + 1) * Broadcast.FRAMES_PER_KEY_FRAME; wanted.getAsBoolean(); frame++) {
            TimeUnit.NANOSECONDS.sleep(startNanos + frame * Broadcast.FRAME_NANOS - System.nanoTime());
            if (frame % FRAMES_PER_TABLE == 0) {
                out.write(patPackets.packetize(pat));
                out.write(pmtPackets.packetize(pmt));
            }
            out.write(weather.receive(house, frame, broadcast.frame(frame)));
            out.flush();
        }
    }
}
