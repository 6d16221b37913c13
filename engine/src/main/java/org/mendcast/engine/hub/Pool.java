package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Listing;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Merges members' requests for one source's packets, fetches them once and ahead, and hands them out. */
final class Pool {
    private static final int MOST_WAITING = 8192;
    private static final long LONGEST_WAIT_NANOS = SECONDS.toNanos(1);
    /** A member's tuner may run behind the source's, which leaves it more time than the source's clock shows. */
    private static final long DEADLINE_SLACK_NANOS = MILLISECONDS.toNanos(500);

    private static final int LISTING_WEIGHT = 4;
    private static final int UNIT_START_WEIGHT = 2;
    private static final int GIVER_FACTOR = 2;

    /** While the cohort has lost something in so many slots within a second, it is sent every listing unasked. */
    private static final int SLOTS_OF_A_DENSE_FADE = 3;

    private static final int SLOTS_IN_A_SECOND = 11;

    /** Members notice a hole and ask for its packets this many slots after the source had them. */
    private static final int SLOTS_OF_REACTION = 4;

    private record WantedSlot(Seat seat, int slot, long cameNanos) {}

    private record WantedPackets(Seat seat, Fetch fetch, long cameNanos) {}

    final Cohort cohort;
    final Upstream upstream;
    final Mirror mirror;

    private final Switchboard board;
    private final Outbox outbox;
    private final List<WantedSlot> wantedSlots = new ArrayList<>();
    private final List<WantedPackets> wantedPackets = new ArrayList<>();
    private final Lately<Integer, Seat> firstAskers;
    private final Lately<Integer, Boolean> fillerNames;
    private final Lately<Integer, Boolean> pushedSlots;
    private final Lately<Integer, Boolean> pushedNames;
    private final Lately<Integer, Boolean> prefetchedSlots;
    private final Lately<Integer, Boolean> fadedSlots;
    private int listedAheadSlot;

    Pool(Switchboard board, Outbox outbox, Seat source, ServiceKey service) {
        this.board = board;
        this.outbox = outbox;
        mirror = new Mirror(board, service);
        upstream = new Upstream(board, source, mirror);
        cohort = new Cohort(board, service);
        firstAskers = new Lately<>(board, 1_500, 32_768);
        fillerNames = new Lately<>(board, 10_000, 4_096);
        pushedSlots = new Lately<>(board, 2_000, 256);
        pushedNames = new Lately<>(board, 2_000, 32_768);
        fadedSlots = new Lately<>(board, 2_000, 256);
        prefetchedSlots = new Lately<>(board, 2_000, 256);
    }

    void onWant(Seat seat, Message request) {
        if (wantedSlots.size() + wantedPackets.size() >= MOST_WAITING) {
            board.count(Limit.WAITING_REQUESTS);
        } else if (request instanceof Survey survey) {
            int[] slots = Mirror.slotsOf(survey);
            for (int slot : slots) {
                WantedSlot wanted = new WantedSlot(seat, slot, board.nowNanos);
                if (!serve(wanted)) {
                    wantedSlots.add(wanted);
                }
            }
            if (cohort.speaks(seat)) {
                upstream.needSlot(seat, slots[slots.length - 1] + Mirror.SLOT_TICKS);
            }
        } else if (request instanceof Fetch fetch && fetch.names().length > 0) {
            noteWhoElseAsked(seat, fetch.names());
            if (cohort.asksForAll(seat)) {
                fadedSlots.put(fetch.fromTicks() & -Mirror.SLOT_TICKS, true);
                fadedSlots.put(fetch.toTicks() & -Mirror.SLOT_TICKS, true);
            }
            WantedPackets wanted = new WantedPackets(seat, fetch, board.nowNanos);
            if (!serve(wanted)) {
                wantedPackets.add(wanted);
            }
            fetchAhead(seat, fetch.toTicks() & -Mirror.SLOT_TICKS);
        }
    }

    /** Padding has the same names wherever it stands, so it is no sign of a shared loss. */
    private void noteWhoElseAsked(Seat seat, int[] names) {
        Seat earlier = null;
        int balance = 0;
        for (int name : names) {
            if (!fillerNames.has(name)) {
                firstAskers.add(name, seat);
                Seat first = firstAskers.get(name);
                earlier = first == seat ? earlier : first;
                balance += first == seat ? -1 : 1;
            }
        }
        if (earlier != null && balance >= 0) {
            cohort.onSharedLoss(earlier, seat);
        }
    }

    /** A fade that took all of the slot before is taken to go on through this one. */
    private void fetchAhead(Seat seat, int slot) {
        Mirror.Slot before = mirror.slot(slot - Mirror.SLOT_TICKS);
        Mirror.Slot ahead = mirror.slot(slot);
        if (before != null
                && ahead != null
                && !prefetchedSlots.has(slot)
                && before.listing().size() > 0
                && names(before.listing()).allMatch(name -> fillerNames.has(name) || firstAskers.has(name))) {
            prefetchedSlots.put(slot, true);
            upstream.needPackets(
                    seat, slot, slot + Mirror.SLOT_TICKS, names(ahead.listing()).toArray());
        }
    }

    private static IntStream names(Listing listing) {
        return IntStream.range(0, listing.size()).map(index -> PacketKey.name(listing.key(index)));
    }

    void onAnswer(Envelope envelope) {
        upstream.onHeard();
        if (envelope.message() instanceof Packets packets) {
            mirror.add(packets);
            wantedPackets.removeIf(this::serve);
        } else if (envelope.message() instanceof Sketch sketch) {
            Mirror.Slot slot = mirror.add(sketch);
            if (slot != null) {
                noteFiller(slot.listing());
                wantedSlots.removeIf(this::serve);
            }
        }
    }

    private void noteFiller(Listing listing) {
        for (int index = 0; index < listing.size(); index++) {
            if (PacketKey.isFiller(listing.key(index))) {
                fillerNames.add(PacketKey.name(listing.key(index)), true);
            }
        }
    }

    boolean isBusy() {
        return !wantedSlots.isEmpty() || !wantedPackets.isEmpty() || cohort.speaker() != null;
    }

    void onTimer() {
        listAhead();
        wantedSlots.removeIf(this::serve);
        wantedPackets.removeIf(this::serve);
    }

    /** Wants each slot's listing in the speaker's name as soon as the slot is over, so that nobody need ask for it. */
    private void listAhead() {
        Seat speaker = cohort.speaker();
        int newest = (mirror.headTicks() & -Mirror.SLOT_TICKS) - Mirror.SLOT_TICKS;
        if (speaker == null || newest == listedAheadSlot) {
            return;
        }
        listedAheadSlot = newest;
        long faded = IntStream.range(0, SLOTS_IN_A_SECOND + SLOTS_OF_REACTION)
                .filter(back -> fadedSlots.has(newest - back * Mirror.SLOT_TICKS))
                .count();
        if (faded >= SLOTS_OF_A_DENSE_FADE && !pushedSlots.has(newest) && wantedSlots.size() < MOST_WAITING) {
            wantedSlots.add(new WantedSlot(speaker, newest, board.nowNanos));
        }
    }

    /** Answers, or asks the source if need be. Returns whether the request is done with. */
    private boolean serve(WantedSlot wanted) {
        Mirror.Slot slot = mirror.slot(wanted.slot());
        if (slot == null) {
            upstream.needSlot(wanted.seat(), wanted.slot());
            return board.nowNanos - wanted.cameNanos() > LONGEST_WAIT_NANOS;
        }
        boolean push = cohort.asksForAll(wanted.seat()) && pushedSlots.add(wanted.slot(), true);
        for (Sketch part : slot.parts()) {
            give(wanted.seat(), part, wanted.slot(), LISTING_WEIGHT);
            if (push) {
                others(wanted.seat()).forEach(other -> give(other, part, wanted.slot(), LISTING_WEIGHT));
            }
        }
        return true;
    }

    private boolean serve(WantedPackets wanted) {
        Fetch fetch = wanted.fetch();
        if (mirror.missingNames(fetch.names()).length > 0) {
            upstream.needPackets(wanted.seat(), fetch.fromTicks(), fetch.toTicks(), fetch.names());
            return board.nowNanos - wanted.cameNanos() > LONGEST_WAIT_NANOS;
        }
        givePackets(List.of(wanted.seat()), fetch.names(), fetch.fromTicks());
        if (cohort.includes(wanted.seat())) {
            // A follower may have losses of its own, which are nobody else's business until a second member asks.
            int[] news = Arrays.stream(fetch.names())
                    .filter(name -> cohort.asksForAll(wanted.seat()) || wasAskedByAnother(name, wanted.seat()))
                    .filter(name -> pushedNames.add(name, true))
                    .toArray();
            givePackets(others(wanted.seat()), news, fetch.fromTicks());
        }
        return true;
    }

    private boolean wasAskedByAnother(int name, Seat seat) {
        Seat first = firstAskers.get(name);
        return first != null && first != seat;
    }

    private List<Seat> others(Seat seat) {
        return cohort.members().stream().filter(member -> member != seat).toList();
    }

    private void givePackets(Collection<Seat> seats, int[] names, int ticks) {
        if (names.length > 0) {
            for (Packets packets : Mirror.pack(0, Packets.PLAIN, mirror.packets(names))) {
                int weight = startsUnit(packets.bytes()) ? UNIT_START_WEIGHT : 1;
                seats.forEach(seat -> give(seat, packets, ticks, weight));
            }
        }
    }

    /** Without the packet that opens it, a decoder loses the whole frame. */
    private static boolean startsUnit(byte[] packets) {
        return IntStream.range(0, packets.length / TsPacket.SIZE)
                .anyMatch(n -> TsPacket.startsPayloadUnit(packets, n * TsPacket.SIZE));
    }

    private void give(Seat seat, Message message, int ticks, int weight) {
        long ageNanos = Math.max(0, Clock90kHz.toNanos(mirror.headTicks() - ticks));
        outbox.add(
                seat.id,
                Note.carrying(Note.Kind.GIVE, Note.tag(upstream.source.id), mirror.envelope(0, message)),
                board.nowNanos + Math.max(0, seat.maxDelayNanos - ageNanos) + DEADLINE_SLACK_NANOS,
                seat.gives ? weight * GIVER_FACTOR : weight);
    }
}
