package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.Arrays;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Message.Fetch;

/** A hub's questions to one source. What many members want is asked for once, and again only if it is lost. */
final class Upstream {
    /** How long the source may hold a survey while it mends the slot itself. */
    private static final int PATIENCE_MILLIS = 200;

    private static final long SILENCE_WHEN_FAILED_NANOS = MILLISECONDS.toNanos(800);

    final Seat source;

    private final Switchboard board;
    private final Mirror mirror;
    private final Lately<Integer, Boolean> askedSlots;
    private final Lately<Integer, Boolean> askedNames;
    private int unanswered;
    private long firstUnansweredNanos;
    private int lastFetchId;

    Upstream(Switchboard board, Seat source, Mirror mirror) {
        this.board = board;
        this.source = source;
        this.mirror = mirror;
        askedSlots = new Lately<>(board, PATIENCE_MILLIS + 150, 256);
        askedNames = new Lately<>(board, 200, 32_768);
    }

    /** The source answers only members that receive the service, so each question is put in the name of one. */
    void needSlot(Seat asker, int slot) {
        if (mirror.slot(slot) == null && askedSlots.add(slot, true)) {
            ask(asker, Mirror.surveyOf(slot, PATIENCE_MILLIS), slot - mirror.headTicks() < 0);
        }
    }

    void needPackets(Seat asker, int fromTicks, int toTicks, int[] wanted) {
        int[] names = Arrays.stream(mirror.missingNames(wanted))
                .filter(name -> askedNames.add(name, true))
                .toArray();
        for (int from = 0; from < names.length; from += Fetch.MOST_NAMES) {
            int[] some = Arrays.copyOfRange(names, from, Math.min(names.length, from + Fetch.MOST_NAMES));
            lastFetchId = lastFetchId + 1 & 0xFFFF;
            ask(asker, new Fetch(lastFetchId, fromTicks, toTicks, 0, 0, some), true);
        }
    }

    /** A question about the future may rightly go unanswered for long, so it says nothing against the source. */
    private void ask(Seat asker, Message request, boolean answerable) {
        if (answerable && unanswered++ == 0) {
            firstUnansweredNanos = board.nowNanos;
        }
        board.send(source.id, Note.carrying(Note.Kind.ASK, Note.tag(asker.id), mirror.envelope(0, request)));
    }

    void onHeard() {
        unanswered = 0;
    }

    boolean hasFailed() {
        return unanswered >= 3 && board.nowNanos - firstUnansweredNanos > SILENCE_WHEN_FAILED_NANOS;
    }
}
