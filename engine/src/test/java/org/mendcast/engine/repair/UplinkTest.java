package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message;

class UplinkTest implements Links {
    private static final Message PACKETS = new Message.Packets(1, true, false, Message.Packets.PLAIN, new byte[188]);
    private static final Message REQUEST = new Message.Fetch(1, 0, 0, 0, 0, new int[1]);

    private final Peer giver = peer(1, 5_000);
    private final Peer taker = peer(2, 0);
    private final Peer helper = peer(3, 0);
    private final List<PeerId> sent = new ArrayList<>();
    private int allowedMessages;
    private int drops;
    private final Uplink uplink = new Uplink(this, () -> drops++);

    @Test
    void sendsAtOnceUnderTheCap() {
        allowedMessages = 2;
        send(taker, PACKETS, 0);
        send(giver, PACKETS, 0);
        assertThat(sent).containsExactly(taker.id, giver.id);
        assertThat(uplink.waitNanos(0)).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void aWaitingMessageFallsDueByTimeAlone() {
        send(giver, PACKETS, 0);
        assertThat(uplink.waitNanos(0)).isPositive();
        assertThat(uplink.waitNanos(uplink.waitNanos(0))).isZero();
    }

    @Test
    void atTheCapOwnRequestsGoFirstAndThenGivers() {
        send(taker, PACKETS, 0);
        send(giver, PACKETS, 0);
        send(helper, REQUEST, 0);
        assertThat(sent).isEmpty();

        allowedMessages = 2;
        uplink.drain(1);
        assertThat(sent).containsExactly(helper.id, giver.id);

        allowedMessages = 3;
        uplink.drain(2);
        assertThat(sent).endsWith(taker.id);
        assertThat(drops).isZero();
    }

    @Test
    void aFullQueueDropsATakersPacketsForAGivers() {
        for (int n = 0; n < 1_024; n++) {
            send(taker, PACKETS, 0);
        }
        send(giver, PACKETS, 0);
        allowedMessages = 2_000;
        uplink.drain(1);
        assertThat(sent).hasSize(1_024).startsWith(giver.id);
        assertThat(drops).isOne();
    }

    @Test
    void whatWaitedTooLongIsDroppedAndCounted() {
        long startNanos = Long.MAX_VALUE; // the clock wraps
        send(giver, PACKETS, startNanos);
        send(taker, PACKETS, startNanos + Spans.nanos(200));
        allowedMessages = 2;
        uplink.drain(startNanos + Spans.nanos(301));
        assertThat(sent).containsExactly(taker.id);
        assertThat(drops).isOne();
    }

    private static Peer peer(long id, long packetsGiven) {
        Peer peer = new Peer(new PeerId(id), 0);
        peer.packetsToPeer = 20_000;
        peer.packetsFromPeer = packetsGiven;
        return peer;
    }

    private void send(Peer to, Message message, long nowNanos) {
        uplink.send(to, new Envelope(new ServiceKey(1, 1), 0, 0, message), nowNanos);
    }

    @Override
    public PeerId self() {
        return new PeerId(0);
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return sent.size() < allowedMessages;
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
        sent.add(to);
    }
}
