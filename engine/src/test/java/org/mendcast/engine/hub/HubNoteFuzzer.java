package org.mendcast.engine.hub;

import java.nio.ByteBuffer;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.testing.FuzzInput;

/** Any sequence of notes and repair messages, to a hub and to a plain member. What they send must fit a datagram. */
public final class HubNoteFuzzer implements Links {
    private static final int MEMBERS = 20;

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        HubLayer layer = new HubLayer(new HubNoteFuzzer());
        Household household = new Household(RepairSettings.DEFAULT, layer, Lender.NONE, 1);
        layer.attach(household);
        layer.configure(input.u8() % 2 == 0, RepairSettings.DEFAULT.maxDelay());
        for (int member = 1; member <= MEMBERS; member++) {
            layer.onLinkUp(new PeerId(member), 0);
        }
        for (long nowNanos = 0; input.hasMore(); nowNanos += input.u8() * 2_000_000L) {
            layer.onTimer(nowNanos);
            household.onTimer(nowNanos);
            PeerId from = new PeerId(1 + input.u8() % 4);
            switch (input.u8() % 16) {
                case 1 -> layer.onLinkDown(from, nowNanos);
                case 2 -> layer.onLinkUp(from, nowNanos);
                case 3 -> layer.onMessage(from, ByteBuffer.wrap(input.piece(MAX_MESSAGE_BYTES)), nowNanos);
                case 4 -> layer.hubLane().onMessage(from, ByteBuffer.wrap(input.piece(MAX_MESSAGE_BYTES)), nowNanos);
                default -> layer.hubLane().onMessage(from, ByteBuffer.wrap(input.piece(80)), nowNanos);
            }
        }
    }

    @Override
    public PeerId self() {
        return new PeerId(0);
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return true;
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
        if (length > MAX_MESSAGE_BYTES) {
            throw new AssertionError("a message of " + length + " bytes");
        }
    }
}
