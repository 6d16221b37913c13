package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;

/** A hub's side: a {@link Desk} for each service that its members report. It holds only soft state. */
final class Hub {
    private static final int MOST_SERVICES = 256;
    private static final int MOST_SERVICES_PER_MEMBER = 16;
    private static final long HELLO_NANOS = SECONDS.toNanos(20);
    private static final long REPEATED_HELLO_NANOS = MILLISECONDS.toNanos(500);

    private final Switchboard board;
    private final Outbox outbox;
    private final Map<ServiceKey, Desk> desks = new LinkedHashMap<>();
    private final Map<PeerId, Long> greetedNanos = new HashMap<>();

    Hub(Switchboard board) {
        this.board = board;
        outbox = new Outbox(board);
    }

    /** For a member that is new, or that shows it has not heard. */
    void greet(PeerId member) {
        greetIfDue(member, REPEATED_HELLO_NANOS);
    }

    private void greetIfDue(PeerId member, long intervalNanos) {
        Long lastNanos = greetedNanos.get(member);
        if (lastNanos == null || board.nowNanos - lastNanos >= intervalNanos) {
            greetedNanos.put(member, board.nowNanos);
            board.send(member, Note.signal(Note.Kind.HELLO, Note.NO_SERVICE));
        }
    }

    void onLinkDown(PeerId member) {
        greetedNanos.remove(member);
        desks.values().forEach(desk -> desk.remove(member));
    }

    void onNote(PeerId from, Note note) {
        Envelope envelope = note.envelope();
        Desk desk = note.kind() == Note.Kind.REPORT ? deskFor(from, note.service()) : desks.get(note.service());
        if (desk == null) {
            return;
        }
        if (envelope == null) {
            if (note.kind() == Note.Kind.TROUBLE) {
                desk.onTrouble(from);
            } else {
                desk.onLeaveCohort(from);
            }
            return;
        }
        switch (note.kind()) {
            case REPORT -> desk.onReport(from, note.subject(), envelope);
            case VERDICT -> desk.onVerdict(from, new PeerId(note.subject()), envelope);
            case WANT -> desk.onWant(from, (int) note.subject(), envelope);
            default -> desk.onAnswer(from, envelope);
        }
        outbox.drain();
    }

    private @Nullable Desk deskFor(PeerId member, ServiceKey service) {
        Desk desk = desks.get(service);
        if (desk != null && desk.seats(member)) {
            return desk;
        }
        if ((desk == null && desks.size() >= MOST_SERVICES)
                || desks.values().stream().filter(each -> each.seats(member)).count() >= MOST_SERVICES_PER_MEMBER) {
            board.count(Limit.SERVICES);
            return null;
        }
        return desks.computeIfAbsent(service, key -> new Desk(board, outbox, key));
    }

    boolean isBusy() {
        return !outbox.isEmpty() || desks.values().stream().anyMatch(Desk::isBusy);
    }

    void onTimer() {
        desks.values().forEach(Desk::onTimer);
        outbox.drain();
    }

    void upkeep() {
        greetIfDue(board.links.self(), HELLO_NANOS);
        board.linked.forEach(member -> greetIfDue(member, HELLO_NANOS));
        desks.values().forEach(Desk::upkeep);
        desks.values().removeIf(Desk::isEmpty);
    }
}
