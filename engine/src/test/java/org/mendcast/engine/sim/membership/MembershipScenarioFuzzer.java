package org.mendcast.engine.sim.membership;

import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.sim.membership.VirtualInternet.Datagram;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;

/** A group on virtual time gets raw datagrams, altered replays, and any message from a member with valid keys. */
public final class MembershipScenarioFuzzer {
    private static final int MAX_STEPS = 24;

    public static void fuzzerTestOneInput(byte[] bytes) throws ReflectiveOperationException {
        Street street = Street.modelled(1);
        List<Datagram> overheard = new ArrayList<>();
        street.internet.setFilter(overheard::add);
        VirtualHousehold faulty = street.add(Router.Kind.OPEN);
        street.add(Router.Kind.OPEN);
        street.run(2);
        Transport faultyTransport = transportOf(faulty.node());

        FuzzInput input = new FuzzInput(bytes);
        for (int step = 0; step < MAX_STEPS && input.hasMore(); step++) {
            long nowNanos = street.internet.nowNanos();
            switch (input.u8() % 4) {
                case 0 ->
                    street.owner.act(
                            node -> node.onDatagram(faulty.address(), ByteBuffer.wrap(input.piece(1500)), nowNanos));
                case 1 -> street.internet.deliver(altered(overheard.get(input.u8() % overheard.size()), input));
                default -> {
                    int kind = input.u8();
                    byte[] body = input.piece(Links.MAX_MESSAGE_BYTES);
                    for (Link link : List.copyOf(faultyTransport.links())) {
                        faulty.act(node -> faultyTransport.send(link, kind, body, body.length, nowNanos));
                    }
                }
            }
            street.run(0.2);
        }
        street.run(12);
        street.owner.node().members();
    }

    private static Datagram altered(Datagram real, FuzzInput input) {
        byte[] bytes = Arrays.copyOf(real.bytes(), Math.max(1, real.bytes().length + (byte) input.u8()));
        int at = input.u8() % bytes.length;
        byte[] patch = input.piece(40);
        System.arraycopy(patch, 0, bytes, at, Math.min(patch.length, bytes.length - at));
        return new Datagram(real.from(), real.to(), bytes);
    }

    /** No honest caller chooses a message's kind, so the node offers no way to. */
    private static Transport transportOf(GroupNode node) throws ReflectiveOperationException {
        Field field = GroupNode.class.getDeclaredField("transport");
        field.setAccessible(true);
        return (Transport) field.get(node);
    }
}
