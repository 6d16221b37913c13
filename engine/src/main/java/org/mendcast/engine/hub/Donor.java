package org.mendcast.engine.hub;

import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;

/**
 * A source's side. Its household sees each member that a hub speaks for as a peer, checks that member's reception as
 * it checks anyone's, and answers; the answers go back to the hub.
 */
final class Donor {
    private static final int MOST_ENTRIES = 4096;

    private record Awaited(PeerId guest, ServiceKey service) {}

    private record Request(PeerId guest, int id) {}

    private final Switchboard board;
    private final Lately<Integer, PeerId> guestsByTag;
    private final Lately<Awaited, Set<PeerId>> awaitedVerdicts;
    private final Lately<Request, PeerId> askingHubs;

    Donor(Switchboard board) {
        this.board = board;
        guestsByTag = new Lately<>(board, 30_000, MOST_ENTRIES);
        awaitedVerdicts = new Lately<>(board, 10_000, MOST_ENTRIES);
        askingHubs = new Lately<>(board, 6_000, MOST_ENTRIES);
    }

    /** @param helpsUs the guest is also a source that this household draws on */
    void onVouch(PeerId hub, PeerId guest, Envelope envelope, Beacon beacon, boolean helpsUs) {
        if (!board.admit(guest)) {
            return;
        }
        guestsByTag.put(Note.tag(guest), guest);
        Awaited awaited = new Awaited(guest, envelope.service());
        Set<PeerId> hubs = Objects.requireNonNullElseGet(awaitedVerdicts.get(awaited), LinkedHashSet::new);
        hubs.add(hub);
        awaitedVerdicts.put(awaited, hubs);
        // A hub's own tuners are lent to its members; other members' tuners are not theirs to borrow.
        boolean mayBorrow = beacon.watching() && hub.equals(board.links.self());
        board.tellHousehold(guest, Switchboard.lastResort(envelope, beacon, mayBorrow, helpsUs, true));
    }

    @Nullable
    PeerId guest(int tag) {
        return guestsByTag.get(tag);
    }

    void onAsk(PeerId hub, PeerId guest, Envelope envelope) {
        Message message = envelope.message();
        if (message instanceof Survey || message instanceof Fetch) {
            askingHubs.put(new Request(guest, idOf(message)), hub);
            board.tellHousehold(guest, envelope);
        }
    }

    void onOwnMessage(PeerId guest, Envelope envelope) {
        Message message = envelope.message();
        if (message instanceof Beacon) {
            Set<PeerId> hubs = awaitedVerdicts.remove(new Awaited(guest, envelope.service()));
            for (PeerId hub : hubs == null ? Set.<PeerId>of() : hubs) {
                board.send(hub, Note.carrying(Note.Kind.VERDICT, guest.bits(), envelope));
            }
        } else if (message instanceof Sketch || message instanceof Packets) {
            PeerId hub = askingHubs.get(new Request(guest, idOf(message)));
            if (hub != null) {
                board.send(hub, Note.carrying(Note.Kind.ANSWER, Note.tag(guest), envelope));
            }
        }
    }

    private static int idOf(Message message) {
        if (message instanceof Survey survey) {
            return survey.id();
        } else if (message instanceof Sketch sketch) {
            return sketch.id();
        }
        return message instanceof Fetch fetch ? fetch.id() : ((Packets) message).id();
    }
}
