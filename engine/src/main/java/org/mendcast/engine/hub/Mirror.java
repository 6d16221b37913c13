package org.mendcast.engine.hub;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Listing;
import org.mendcast.engine.repair.wire.ListingReader;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * The pieces of one source's channel that have passed through this node lately: listings by slot of the source's
 * time, and packets by name. A slot is known by its first tick, and on the wire by a 16-bit sketch id.
 */
final class Mirror {
    static final int SLOT_TICKS = 1 << Envelope.SLOT_SHIFT;

    private static final int LIFE_MILLIS = 4_000;
    /** Four seconds of 12 Mbit/s, were all of it lost. */
    private static final int MOST_PACKETS = 32_768;

    private static final int MOST_SLOTS = 128;
    private static final int MOST_SLOTS_PER_SURVEY = 12;

    /** A slot's listing, and the parts that it came in. */
    record Slot(Listing listing, List<Sketch> parts) {}

    final ServiceKey service;

    private final Switchboard board;
    private final Lately<Integer, Slot> slots;
    private final Lately<Integer, Sketch[]> unfinished;
    private final Lately<Integer, byte[]> packets;
    private int headTicks;
    private long headNanos;
    private boolean clockKnown;

    Mirror(Switchboard board, ServiceKey service) {
        this.board = board;
        this.service = service;
        slots = new Lately<>(board, LIFE_MILLIS, MOST_SLOTS);
        unfinished = new Lately<>(board, LIFE_MILLIS, MOST_SLOTS);
        packets = new Lately<>(board, LIFE_MILLIS, MOST_PACKETS);
    }

    static int slotId(int ticks) {
        return ticks >> Envelope.SLOT_SHIFT & 0xFFFF;
    }

    /** The slots that a survey touches. */
    static int[] slotsOf(Survey survey) {
        int first = survey.fromTicks() & -SLOT_TICKS;
        int count = Math.min((survey.toTicks() - first - 1) / SLOT_TICKS + 1, MOST_SLOTS_PER_SURVEY);
        return IntStream.range(0, Math.max(1, count))
                .map(n -> first + n * SLOT_TICKS)
                .toArray();
    }

    /** Asks for all of one slot. */
    static Survey surveyOf(int slot, int patienceMillis) {
        return new Survey(slotId(slot), slot, slot + SLOT_TICKS, patienceMillis, new int[0]);
    }

    void setClock(Envelope fromSource) {
        headTicks = fromSource.headTicks();
        headNanos = board.nowNanos;
        clockKnown = true;
    }

    /** The source's time now. */
    int headTicks() {
        return clockKnown ? headTicks + (int) Clock90kHz.fromNanos(board.nowNanos - headNanos) : 0;
    }

    Envelope envelope(int holdings, Message message) {
        return new Envelope(service, headTicks(), holdings, message);
    }

    /** Returns the slot that this part completes, if it does. */
    @Nullable
    Slot add(Sketch part) {
        Sketch[] parts = unfinished.get(part.id());
        if (parts == null || parts.length != part.parts()) {
            parts = new Sketch[part.parts()];
            unfinished.put(part.id(), parts);
        }
        parts[part.part()] = part;
        if (Arrays.asList(parts).contains(null)) {
            return null;
        }
        unfinished.remove(part.id());
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(each -> whole.writeBytes(each.bytes()));
        try {
            Slot slot = new Slot(ListingReader.read(whole.toByteArray(), new long[0], new int[0]), List.of(parts));
            slots.put(part.id(), slot);
            return slot;
        } catch (MalformedMessageException e) {
            board.count(Limit.MALFORMED_MESSAGES);
            return null;
        }
    }

    /** Returns how many packets there were. */
    int add(Packets message) {
        int count = message.firstShare() == Packets.PLAIN ? message.bytes().length / TsPacket.SIZE : 0;
        for (int n = 0; n < count; n++) {
            byte[] packet = Arrays.copyOfRange(message.bytes(), n * TsPacket.SIZE, (n + 1) * TsPacket.SIZE);
            packets.put(PacketKey.name(PacketKey.of(packet, 0)), packet);
        }
        return count;
    }

    @Nullable
    Slot slot(int ticks) {
        return slots.get(slotId(ticks));
    }

    int[] missingSlots(Survey survey) {
        return Arrays.stream(slotsOf(survey)).filter(slot -> slot(slot) == null).toArray();
    }

    int[] missingNames(int[] names) {
        return Arrays.stream(names)
                .filter(name -> !packets.has(name))
                .distinct()
                .toArray();
    }

    /** Those of the named packets that are here. */
    List<byte[]> packets(int[] names) {
        return Arrays.stream(names)
                .mapToObj(packets::get)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Packets, or consecutive shares, as the datagrams of one answer. */
    static List<Packets> pack(int id, int firstShare, List<byte[]> pieces) {
        List<Packets> answer = new ArrayList<>();
        for (int from = 0; from == 0 || from < pieces.size(); from += Packets.MOST) {
            int to = Math.min(pieces.size(), from + Packets.MOST);
            ByteBuffer bytes = ByteBuffer.allocate((to - from) * TsPacket.SIZE);
            pieces.subList(from, to).forEach(bytes::put);
            int share = firstShare == Packets.PLAIN ? firstShare : firstShare + from;
            answer.add(new Packets(id, to == pieces.size(), false, share, bytes.array()));
        }
        return answer;
    }

    /** A holdings bitmap of the slots whose listings are here. */
    int listedSlots() {
        int bitmap = 0;
        for (int back = 0; back < Envelope.SLOTS; back++) {
            bitmap |= slot(headTicks() - (back + 1) * SLOT_TICKS) == null ? 0 : 1 << back;
        }
        return bitmap;
    }

    /**
     * The blocks that a survey touches and the packet after them, from the listings of its slots. They bear no grade:
     * what has passed through a hub is no witness, or a hub could outvote everyone.
     */
    Listing list(Survey survey) {
        Listing joined = new Listing();
        int[] touched = slotsOf(survey);
        for (int n = 0; n < touched.length; n++) {
            Listing listing = Objects.requireNonNull(slot(touched[n])).listing();
            int from = n == 0 ? blockAround(listing, survey.fromTicks()) : blockFrom(listing, touched[n]);
            int to = n == touched.length - 1
                    ? Math.min(listing.size(), blockFrom(listing, survey.toTicks()) + 1)
                    : blockFrom(listing, touched[n] + SLOT_TICKS);
            if (joined.size() + to - from > Listing.MOST_ENTRIES) {
                break;
            }
            copy(listing, from, to, joined);
            if (n == touched.length - 1 && to == listing.size()) {
                listing.times().stream()
                        .filter(time -> time.index() == to)
                        .forEach(end -> joined.addTime(end.ticks(), end.pcr90kHz(), end.exact()));
            }
        }
        return joined;
    }

    private static void copy(Listing listing, int from, int to, Listing joined) {
        List<Listing.Time> times = listing.times();
        for (int index = from, next = 0; index < to; index++) {
            for (; next < times.size() && times.get(next).index() <= index; next++) {
                Listing.Time time = times.get(next);
                if (time.index() == index) {
                    joined.addTime(time.ticks(), time.pcr90kHz(), time.exact());
                }
            }
            joined.add(listing.key(index), listing.grade(index) & Listing.DATED);
        }
    }

    /** Where the first block that begins at or after a time begins. */
    private static int blockFrom(Listing listing, int ticks) {
        return listing.times().stream()
                .filter(time -> time.ticks() - ticks >= 0)
                .mapToInt(Listing.Time::index)
                .findFirst()
                .orElse(listing.size());
    }

    private static int blockAround(Listing listing, int ticks) {
        return listing.times().stream()
                .filter(time -> time.ticks() - ticks <= 0)
                .mapToInt(Listing.Time::index)
                .max()
                .orElse(0);
    }
}
