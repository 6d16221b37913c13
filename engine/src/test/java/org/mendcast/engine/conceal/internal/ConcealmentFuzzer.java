package org.mendcast.engine.conceal.internal;

import java.util.List;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.ts.TsPacket;

/** A real clip with any bytes changed and any packets lost. Nothing may throw, and output stays in bounds. */
public final class ConcealmentFuzzer {
    /** Ten minutes of stand-ins, which one garbled stamp after a loss can ask for. */
    private static final int MOST_PACKETS = 400_000;

    public static void fuzzerTestOneInput(byte[] bytes) {
        run(bytes);
    }

    static List<byte[]> run(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        List<byte[]> packets =
                Clip.values()[input.u8() % Clip.values().length].packets().subList(0, 400);
        List<byte[]> starts = packets.stream()
                .filter(packet -> TsPacket.startsPayloadUnit(packet, 0))
                .toList();
        while (input.hasMore() && packets.size() > 100) {
            int choice = input.u8();
            int index = input.u8() << 8 | input.u8();
            if (choice < 16) {
                Packets.without(packets, index % (packets.size() - 20), index % (packets.size() - 20) + choice + 1);
            } else { // mostly where the headers are
                List<byte[]> among = choice < 48 ? packets : starts;
                among.get(index % among.size())[1 + input.u8() % (choice % 2 == 0 ? 70 : 187)] ^=
                        (byte) (1 << choice % 8);
            }
        }
        List<byte[]> output = Packets.concealed(packets);
        if (output.size() > MOST_PACKETS) {
            throw new AssertionError(output.size() + " packets");
        }
        return output;
    }
}
