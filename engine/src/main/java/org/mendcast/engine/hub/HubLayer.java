package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.repair.wire.Messages;

/**
 * Stands between the group's links and a household's packet repair, on every node. With no hub about, it passes
 * messages through untouched. One thread at a time may call it.
 */
public final class HubLayer implements Links, LinkListener {
    /*
     * A hub is to repair what a caching proxy is to the web. For each service it picks the member with the best
     * reception as its source, its own household if that has the service tuned, and relays beacons between that source
     * and every other member. So the source checks each member's reception and each member aligns its clock with the
     * source's, all by the ordinary protocol, and the hub needs no tuner. To a household the source is then one more
     * peer, which claims the worst reception and so is asked last.
     *
     * All requests are in the source's time and name packets by content, so the hub can tell that two are the same.
     * Pool merges them, Cohort keeps those who share a fade from asking at all, and Proxy answers the household from
     * what the hub has pushed.
     */

    /** With no more links than this there is little to merge, and a hub is a neighbour like any other. */
    private static final int CROWD = 16;

    private static final int CROWD_GONE = 10;
    private static final int LONGEST_BEACON_BYTES = 128;
    private static final long TICK_NANOS = MILLISECONDS.toNanos(10);
    private static final long UPKEEP_NANOS = MILLISECONDS.toNanos(200);
    private static final long IDLE_NANOS = MILLISECONDS.toNanos(1_000);

    private final Switchboard board;
    private final Client client;
    private final Donor donor;
    private final LinkListener hubLane = new HubLane();
    private @Nullable Hub hub;
    private boolean willing;
    private long tickedNanos;
    private long upkeptNanos;
    private boolean started;

    public HubLayer(Links links) {
        board = new Switchboard(links);
        client = new Client(board);
        donor = new Donor(board);
    }

    /** The household, which must have been given this layer as its links. */
    public void attach(LinkListener household) {
        board.attach(household);
    }

    /** The listener for {@link Lane#HUB}. The layer itself is the one for {@link Lane#PACKETS}. */
    public LinkListener hubLane() {
        return hubLane;
    }

    /** @param isHub this node is to act as a hub whenever it has a crowd of links */
    public void configure(boolean isHub, Duration maxDelay) {
        willing = isHub;
        board.maxDelayNanos = maxDelay.toNanos();
    }

    /** How often each bound was reached, by name. */
    public Map<String, Long> overflows() {
        return board.overflows();
    }

    /** When {@link #onTimer} is next due. Any other call, the household's included, may bring that forward. */
    public long nextTimerNanos(long nowNanos) {
        if (board.hasBacklog() || !started) {
            return nowNanos;
        }
        if (client.isBusy() || (hub != null && hub.isBusy())) {
            return tickedNanos + TICK_NANOS;
        }
        return upkeptNanos + (hub == null ? IDLE_NANOS : UPKEEP_NANOS);
    }

    /** Does what is due. Spare calls are harmless. */
    public void onTimer(long nowNanos) {
        board.nowNanos = nowNanos;
        if (!started || nowNanos - upkeptNanos >= UPKEEP_NANOS) {
            upkeptNanos = nowNanos;
            upkeep();
        }
        if (!started || nowNanos - tickedNanos >= TICK_NANOS) {
            tickedNanos = nowNanos;
            client.onTimer();
            if (hub != null) {
                hub.onTimer();
            }
        }
        started = true;
        clearBacklog();
    }

    private void upkeep() {
        boolean acting = willing && board.linked.size() > (hub == null ? CROWD : CROWD_GONE);
        if (acting != (hub != null)) {
            hub = acting ? new Hub(board) : null;
            client.forget(self());
            for (PeerId member : board.linked) {
                board.reintroduce(member);
                if (!acting) {
                    board.send(member, Note.signal(Note.Kind.RESIGN, Note.NO_SERVICE));
                }
            }
        }
        if (hub != null) {
            hub.upkeep();
        }
        client.upkeep();
        board.dismissIdleGuests();
    }

    private void clearBacklog() {
        while (board.hasBacklog()) {
            board.deliverToHousehold();
            Note note = board.loopback.poll();
            if (note != null) {
                onNote(self(), note);
            }
        }
    }

    /** Whether the household and a member speak the repair protocol with no hub in between. */
    private boolean isDirect(PeerId peer) {
        return hub == null && board.linked.contains(peer) && !client.isHub(peer);
    }

    @Override
    public PeerId self() {
        return board.links.self();
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return board.links.maySend(messageBytes, nowNanos);
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
        board.nowNanos = nowNanos;
        boolean direct = lane != Lane.PACKETS || isDirect(to);
        if (direct) {
            board.links.send(to, lane, message, length, nowNanos);
        }
        if (lane == Lane.PACKETS && client.hasHubs() && (!direct || length <= LONGEST_BEACON_BYTES)) {
            Envelope envelope = readOwn(message, length);
            client.onOwnMessage(envelope);
            if (!direct) {
                sendThroughHub(to, envelope);
            }
        }
    }

    private static Envelope readOwn(byte[] message, int length) {
        try {
            return Messages.read(ByteBuffer.wrap(message, 0, length));
        } catch (MalformedMessageException e) {
            throw new IllegalStateException("The household wrote a message that cannot be read", e);
        }
    }

    private void sendThroughHub(PeerId to, Envelope envelope) {
        if (envelope.message() instanceof Survey || envelope.message() instanceof Fetch) {
            Proxy proxy = client.proxy(to, envelope.service());
            if (proxy != null) {
                proxy.onRequest(envelope.message());
            }
        } else {
            donor.onOwnMessage(to, envelope);
        }
    }

    @Override
    public void onLinkUp(PeerId peer, long nowNanos) {
        board.nowNanos = nowNanos;
        client.onLinkUp(peer);
        board.onLinkUp(peer);
        if (hub != null) {
            hub.greet(peer);
        }
    }

    @Override
    public void onLinkDown(PeerId peer, long nowNanos) {
        board.nowNanos = nowNanos;
        board.onLinkDown(peer);
        client.forget(peer);
        if (hub != null) {
            hub.onLinkDown(peer);
        }
    }

    @Override
    public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {
        board.nowNanos = nowNanos;
        if (isDirect(from)) {
            board.household().onMessage(from, message, nowNanos);
        } else if (hub != null && board.linked.contains(from)) {
            hub.greet(from);
        }
    }

    private void onNote(PeerId from, Note note) {
        switch (note.kind()) {
            case HELLO -> client.onHello(from);
            case RESIGN -> client.forget(from);
            case LEAVE, TROUBLE, REPORT, VERDICT, WANT, ANSWER -> {
                if (hub != null) {
                    hub.onNote(from, note);
                } else if (note.kind() == Note.Kind.REPORT) {
                    board.send(from, Note.signal(Note.Kind.RESIGN, Note.NO_SERVICE));
                }
            }
            case SPEAK, HOLD, SECOND, VOUCH, OFFER, ASK, GIVE -> {
                if (client.isHub(from)) {
                    onNoteFromHub(from, note);
                }
            }
        }
    }

    /** A hub may not speak for this household, nor for a member that speaks for itself. */
    private void onNoteFromHub(PeerId from, Note note) {
        Envelope envelope = note.envelope();
        if (envelope == null) {
            client.onCalledToCohort(from, note.service(), note.kind());
        } else if (note.kind() == Note.Kind.GIVE) {
            client.onGiven(from, (int) note.subject(), envelope);
        } else if (note.kind() == Note.Kind.ASK) {
            PeerId guest = donor.guest((int) note.subject());
            if (guest != null && !isDirect(guest)) {
                donor.onAsk(from, guest, envelope);
            }
        } else if (envelope.message() instanceof Beacon beacon) {
            PeerId subject = new PeerId(note.subject());
            boolean usable = !isDirect(subject) && !subject.equals(self());
            if (note.kind() == Note.Kind.OFFER) {
                client.onOffer(from, subject, envelope, beacon, usable);
            } else if (usable) {
                donor.onVouch(from, subject, envelope, beacon, client.proxy(subject, note.service()) != null);
            }
        }
    }

    private final class HubLane implements LinkListener {
        @Override
        public void onLinkUp(PeerId peer, long nowNanos) {
            // The other lane hears of it too.
        }

        @Override
        public void onLinkDown(PeerId peer, long nowNanos) {
            // The other lane hears of it too.
        }

        @Override
        public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {
            board.nowNanos = nowNanos;
            try {
                if (board.linked.contains(from)) {
                    onNote(from, Note.read(message));
                }
            } catch (MalformedMessageException e) {
                board.count(Limit.MALFORMED_MESSAGES);
            }
            clearBacklog();
        }
    }
}
