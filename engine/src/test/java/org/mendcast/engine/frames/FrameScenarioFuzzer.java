package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.frames.Transmitter.Packet;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.ts.TsPacket;

/** One house mends from another transmitter while its packets' headers, and the messages between them, are altered. */
public final class FrameScenarioFuzzer {
    private static final int SECONDS = 3;
    private static final Programme PROGRAMME = Programme.of(Programme.Video.H264, Programme.Audio.MP2, SECONDS, 1);
    private static final List<Packet> AT_HOME = Damage.bursts(Transmitter.HOME.send(PROGRAMME), 0.05, 1, SECONDS, 1);
    private static final List<Packet> FAR_AWAY = Transmitter.FAR.send(PROGRAMME);

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        List<Packet> received = new ArrayList<>(AT_HOME);
        for (int edits = input.u8() % 16; edits > 0; edits--) {
            int index = (input.u8() << 8 | input.u8()) % received.size();
            byte[] packet = received.get(index).bytes().clone();
            patch(packet, TsPacket.HEADER_SIZE - 1 + input.u8() % 32, input.piece(8));
            received.set(index, new Packet(received.get(index).ticks(), packet));
        }
        Country country = new Country();
        country.garbler = message -> patch(message, input.u8() % message.length, input.piece(6));
        country.add(Transmitter.HOME, PROGRAMME, received);
        country.add(Transmitter.FAR, PROGRAMME, FAR_AWAY);
        country.run();
    }

    private static void patch(byte[] bytes, int at, byte[] patch) {
        System.arraycopy(patch, 0, bytes, at, Math.min(patch.length, bytes.length - at));
    }
}
