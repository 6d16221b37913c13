package org.mendcast.bridge.demo;

import java.util.Arrays;
import java.util.Collections;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.ts.PacketSink;

/** Houses mend each other in a storm while their messages are altered, which reaches the code behind the parser. */
public final class RepairScenarioFuzzer {
    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        PacketSink nobody = (packets, offset) -> {};
        VirtualStreet street = new VirtualStreet(
                input.u8() % 4, VirtualStreet.HOUSES, Collections.nCopies(VirtualStreet.HOUSES, nobody));
        street.run(0.8);
        street.weather.setSeverityPercent(100);
        street.inTransit = message -> input.u8() % 4 == 0 ? message : altered(message, input);
        street.run(2.4);
    }

    private static byte[] altered(byte[] real, FuzzInput input) {
        int growth = input.u8() % 8 == 1 ? (byte) input.u8() : 0;
        byte[] message = Arrays.copyOf(real, Math.max(1, Math.min(Links.MAX_MESSAGE_BYTES, real.length + growth)));
        int at = input.u8() % message.length;
        byte[] patch = input.piece(6);
        System.arraycopy(patch, 0, message, at, Math.min(patch.length, message.length - at));
        return message;
    }
}
