package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.ListingWriter;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Message.Digests;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.ts.TsPacket;

/**
 * Stands in, on a member's own node, for a source that it reaches through hubs. It answers the household from what the
 * hubs have given, and asks them for the rest.
 */
final class Proxy {
    private static final int MOST_WAITING = 256;
    private static final long OFFER_LIFE_NANOS = SECONDS.toNanos(20);
    private static final long RETRY_NANOS = MILLISECONDS.toNanos(300);
    private static final long LONGEST_HOLD_NANOS = MILLISECONDS.toNanos(400);
    private static final long LONGEST_WAIT_NANOS = MILLISECONDS.toNanos(1_500);
    private static final long REVIEW_NANOS = SECONDS.toNanos(2);
    private static final long SPEAKING_NANOS = SECONDS.toNanos(3);
    /** A follower stays while it uses one in so many of the packets that it is sent. */
    private static final int LEAST_USE = 3;

    private static final int IDLE_REVIEWS_TOLERATED = 2;

    private static final class Waiting {
        final Message request;
        final long cameNanos;
        long askNanos;
        boolean asked;

        Waiting(Message request, long cameNanos, long askNanos) {
            this.request = request;
            this.cameNanos = cameNanos;
            this.askNanos = askNanos;
        }
    }

    final PeerId source;
    final ServiceKey service;

    private final Switchboard board;
    private final Mirror mirror;
    /** The hubs that offer the source, the one to ask first. */
    private final Map<PeerId, Long> offeredNanos = new LinkedHashMap<>();

    private final List<Waiting> waiting = new ArrayList<>();
    private final Lately<Integer, Boolean> askedSlots;
    private final Lately<Integer, Boolean> askedNames;
    private @Nullable PeerId cohortHub;
    private boolean speaking;
    private boolean seconding;
    private long reviewNanos;
    private long heardNanos;
    private long wantedNanos;
    private int idleReviews;
    private int advertisedSlot;
    private int packetsGiven;
    private int packetsUsed;

    Proxy(Switchboard board, PeerId source, ServiceKey service) {
        this.board = board;
        this.source = source;
        this.service = service;
        wantedNanos = board.nowNanos;
        mirror = new Mirror(board, service);
        askedSlots = new Lately<>(board, 250, 256);
        askedNames = new Lately<>(board, 250, 16_384);
    }

    void onOffer(PeerId hub, Envelope envelope) {
        offeredNanos.put(hub, board.nowNanos);
        mirror.setClock(envelope);
    }

    boolean isOfferedBy(PeerId hub) {
        return offeredNanos.containsKey(hub);
    }

    void withdraw(PeerId hub) {
        offeredNanos.remove(hub);
        cohortHub = hub.equals(cohortHub) ? null : cohortHub;
    }

    /** Returns whether no hub offers the source any more, and if so tells the household. */
    boolean retireIfUnoffered() {
        offeredNanos.values().removeIf(nanos -> board.nowNanos - nanos > OFFER_LIFE_NANOS);
        if (offeredNanos.isEmpty()) {
            tell(new Beacon(false, false, false, false, false, 0, 255, 0, List.of()));
        }
        return offeredNanos.isEmpty();
    }

    @Nullable
    PeerId cohortHub() {
        return cohortHub;
    }

    /** Whether it is in the hub's cohort, or may still be owed an answer. */
    boolean expects(PeerId hub) {
        return hub.equals(cohortHub) || (hub.equals(hubToAsk()) && board.nowNanos - wantedNanos < LONGEST_WAIT_NANOS);
    }

    void joinCohort(PeerId hub, Note.Kind call) {
        boolean asSpeaker = call == Note.Kind.SPEAK;
        if (cohortHub == null || asSpeaker || speaking) {
            reviewNanos = board.nowNanos + (asSpeaker ? SPEAKING_NANOS : REVIEW_NANOS);
            idleReviews = 0;
            packetsGiven = 0;
            packetsUsed = 0;
        }
        cohortHub = hub;
        speaking = asSpeaker;
        seconding = call == Note.Kind.SECOND;
    }

    void onRequest(Message request) {
        if (answer(request, 0)) {
            return;
        }
        if (waiting.size() >= MOST_WAITING) {
            board.count(Limit.WAITING_REQUESTS);
            return;
        }
        long holdNanos = cohortHub == null || speaking ? 0 : Math.min(LONGEST_HOLD_NANOS, board.maxDelayNanos / 4);
        waiting.add(new Waiting(request, board.nowNanos, board.nowNanos + (seconding ? holdNanos / 2 : holdNanos)));
        askForWhatIsDue();
    }

    void onGiven(Envelope envelope) {
        heardNanos = board.nowNanos;
        if (envelope.message() instanceof Packets packets) {
            packetsGiven += mirror.add(packets);
        } else if (envelope.message() instanceof Sketch sketch && mirror.add(sketch) != null) {
            advertise();
        }
        waiting.removeIf(each -> answer(each.request, board.nowNanos - each.cameNanos));
    }

    boolean isBusy() {
        return !waiting.isEmpty() || cohortHub != null;
    }

    void onTimer() {
        waiting.removeIf(each -> board.nowNanos - each.cameNanos > LONGEST_WAIT_NANOS);
        askForWhatIsDue();
        if (cohortHub != null && board.nowNanos - reviewNanos >= 0) {
            idleReviews = packetsGiven == 0 ? idleReviews + 1 : 0;
            if (speaking || idleReviews > IDLE_REVIEWS_TOLERATED || packetsUsed * LEAST_USE < packetsGiven) {
                board.send(cohortHub, Note.signal(Note.Kind.LEAVE, service));
                cohortHub = null;
            }
            reviewNanos = board.nowNanos + REVIEW_NANOS;
            packetsGiven = 0;
            packetsUsed = 0;
        }
        if (cohortHub != null && advertisedSlot != Mirror.slotId(mirror.headTicks())) {
            advertise();
        }
    }

    /** Holdings ride on every message, and empty digests are the one that means nothing else. */
    private void advertise() {
        advertisedSlot = Mirror.slotId(mirror.headTicks());
        tell(new Digests(mirror.headTicks(), new int[0]));
    }

    /** It claims the slots whose listings are here already, about which the household can ask for nothing. */
    private void tell(Message message) {
        int holdings = cohortHub == null ? 0 : mirror.listedSlots();
        board.tellHousehold(source, mirror.envelope(holdings, message));
    }

    private void askForWhatIsDue() {
        for (Waiting each : waiting) {
            if (board.nowNanos - each.askNanos >= 0 && !offeredNanos.isEmpty()) {
                if (each.asked && board.nowNanos - heardNanos >= RETRY_NANOS) {
                    moveToNextHub();
                }
                each.asked = true;
                each.askNanos = board.nowNanos + RETRY_NANOS;
                ask(each.request);
            }
        }
    }

    private void moveToNextHub() {
        heardNanos = board.nowNanos;
        if (offeredNanos.size() > 1) {
            PeerId silent = hubToAsk();
            offeredNanos.put(silent, offeredNanos.remove(silent));
            cohortHub = null;
        }
    }

    private PeerId hubToAsk() {
        return cohortHub != null && isOfferedBy(cohortHub)
                ? cohortHub
                : offeredNanos.keySet().iterator().next();
    }

    private void ask(Message request) {
        if (request instanceof Survey survey) {
            int[] slots = Arrays.stream(mirror.missingSlots(survey))
                    .filter(slot -> askedSlots.add(slot, true))
                    .toArray();
            if (slots.length > 0) {
                want(new Survey(0, slots[0], slots[slots.length - 1] + Mirror.SLOT_TICKS, 0, new int[0]));
            }
        } else if (request instanceof Fetch fetch) {
            int[] names = Arrays.stream(mirror.missingNames(fetch.names()))
                    .filter(name -> askedNames.add(name, true))
                    .toArray();
            if (names.length > 0) {
                want(new Fetch(0, fetch.fromTicks(), fetch.toTicks(), 0, 0, names));
            }
        }
    }

    private void want(Message request) {
        wantedNanos = board.nowNanos;
        board.send(hubToAsk(), Note.carrying(Note.Kind.WANT, Note.tag(source), mirror.envelope(0, request)));
    }

    private boolean answer(Message request, long waitedNanos) {
        if (request instanceof Survey survey && mirror.missingSlots(survey).length == 0) {
            byte[] bytes = ListingWriter.write(mirror.list(survey), survey);
            int parts = (bytes.length + Sketch.MOST_BYTES - 1) / Sketch.MOST_BYTES;
            for (int part = 0; part < parts; part++) {
                int from = part * Sketch.MOST_BYTES;
                byte[] piece = Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + Sketch.MOST_BYTES));
                tell(new Sketch(survey.id(), part, parts, (int) (waitedNanos / 1_000_000), piece));
            }
            return true;
        }
        if (request instanceof Fetch fetch && mirror.missingNames(fetch.names()).length == 0) {
            List<byte[]> packets = mirror.packets(fetch.names());
            packetsUsed += packets.size();
            boolean coded = fetch.shareCount() > 0;
            Mirror.pack(
                            fetch.id(),
                            coded ? fetch.firstShare() : Packets.PLAIN,
                            coded ? shares(fetch, packets) : packets)
                    .forEach(this::tell);
            return true;
        }
        return false;
    }

    private static List<byte[]> shares(Fetch fetch, List<byte[]> packets) {
        byte[][] sources = packets.toArray(new byte[0][]);
        int[] offsets = new int[sources.length];
        List<byte[]> shares = new ArrayList<>();
        for (int n = 0; n < fetch.shareCount(); n++) {
            shares.add(new byte[TsPacket.SIZE]);
            ReedSolomon.encode(
                    sources, offsets, sources.length, TsPacket.SIZE, fetch.firstShare() + n, shares.get(n), 0);
        }
        return shares;
    }
}
