package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Rival;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.ts.TsPacket;

/** Sends fetches, times them out, and puts the packets that come into their places. */
final class Fetches {
    private static final int MOST_OPEN = 512;
    private static final long LATE_ANSWER_NANOS = Spans.nanos(2_000);
    private static final long PROBE_LIFE_NANOS = Spans.nanos(6_000);

    /** A merge may since have cut the blocks elsewhere. */
    private static final long RECUT_TICKS = Spans.ticks(40);

    private final Context context;
    private final Timeline timeline;
    private final Voice voice;
    private final List<OpenFetch> open = new ArrayList<>();

    Fetches(Context context, Timeline timeline, Voice voice) {
        this.context = context;
        this.timeline = timeline;
        this.voice = voice;
    }

    void sendPlain(Partner helper, Wants wants) {
        send(helper, wants, null, 0);
    }

    void sendPart(Partner helper, CodedGroup group, int from, int to) {
        send(helper, group.wants.part(from, to), group, 0);
    }

    void sendCoded(Partner helper, CodedGroup group, int shareCount) {
        send(helper, group.wants, group, shareCount);
    }

    private void send(Partner helper, Wants wants, @Nullable CodedGroup group, int shareCount) {
        int count = shareCount == 0 ? wants.size : shareCount;
        if (open.size() == MOST_OPEN && !open.removeIf(fetch -> fetch.ended)) {
            context.count(Overflow.OPEN_REQUESTS, 1);
            return;
        }
        long nowNanos = context.nowNanos;
        OpenFetch fetch = new OpenFetch(context.nextRequestId(), helper, wants, group, count, nowNanos);
        fetch.dueNanos = nowNanos + timeoutNanos(fetch, nowNanos);
        open.add(fetch);
        helper.peer.addLoad(count, nowNanos);
        voice.send(
                helper, wants.request(fetch.id, helper, group == null ? 0 : group.takeShares(shareCount), shareCount));
    }

    /** With time to spare it is better to wait for a slow answer than to download it twice. */
    private static long timeoutNanos(OpenFetch fetch, long nowNanos) {
        Peer peer = fetch.helper.peer;
        long leftNanos = fetch.wants.size == 0 ? PROBE_LIFE_NANOS : fetch.wants.deadlineNanos - nowNanos;
        return peer.roundTripNanos() + Math.max(peer.marginNanos(leftNanos), leftNanos / 12);
    }

    void expire(long nowNanos) {
        for (OpenFetch fetch : open) {
            if (!fetch.ended && nowNanos - fetch.dueNanos >= 0) {
                double lostShare = fetch.heard ? 0.99 * fetch.outstandingCount / Math.max(1, fetch.askedCount) : 1;
                fetch.helper.peer.onRequestEnded(lostShare, nowNanos);
                fetch.end();
            }
        }
        open.removeIf(fetch ->
                fetch.ended && (fetch.heard && fetch.group == null || nowNanos - fetch.dueNanos > LATE_ANSWER_NANOS));
    }

    /** The keys that open fetches ask for plainly, in rising order. */
    long[] keysInFlight() {
        long[] keys = new long[open.size() * Wants.MOST];
        int size = 0;
        for (OpenFetch fetch : open) {
            if (!fetch.ended && fetch.group == null) {
                System.arraycopy(fetch.wants.keys, 0, keys, size, fetch.wants.size);
                size += fetch.wants.size;
            }
        }
        keys = Arrays.copyOf(keys, size);
        Arrays.sort(keys);
        return keys;
    }

    int sharesInFlight(CodedGroup group) {
        int count = 0;
        for (OpenFetch fetch : open) {
            count += fetch.group == group && !fetch.ended ? fetch.outstandingCount : 0;
        }
        return count;
    }

    void onPackets(Partner from, Packets packets, long nowNanos) {
        int count = packets.bytes().length / TsPacket.SIZE;
        OpenFetch answered = null;
        for (OpenFetch fetch : open) {
            if (fetch.helper == from && fetch.id == packets.id()) {
                answered = fetch;
                if (packets.firstShare() == Packets.PLAIN) {
                    install(packets.bytes(), fetch.wants.fromTicks, fetch.wants.toTicks);
                }
                onAnswer(fetch, packets, count, nowNanos);
            } else if (fetch.helper == from && answered != null && !fetch.heard) {
                // It stands behind this one in the helper's queue.
                long dueNanos = nowNanos + from.peer.marginNanos(fetch.wants.deadlineNanos - nowNanos);
                fetch.dueNanos = dueNanos - fetch.dueNanos > 0 ? dueNanos : fetch.dueNanos;
            }
        }
        if (answered == null && packets.firstShare() == Packets.PLAIN) {
            // The rest of an answer that was given up.
            install(packets.bytes(), Long.MIN_VALUE / 2, timeline.endTicks());
        }
    }

    private void onAnswer(OpenFetch fetch, Packets packets, int count, long nowNanos) {
        Peer peer = fetch.helper.peer;
        if (!fetch.heard) {
            peer.onRoundTrip(Math.max(1, nowNanos - fetch.sentNanos), nowNanos);
        }
        fetch.heard = true;
        peer.packetsFromPeer += Math.min(count, fetch.askedCount);
        peer.onPacketsDelivered(count);
        fetch.onDelivered(count);
        CodedGroup group = fetch.group;
        if (group != null && !group.decoder.isComplete()) {
            for (int n = 0; n < count && !group.decoder.isComplete(); n++) {
                if (packets.firstShare() == Packets.PLAIN) {
                    group.addPacket(packets.bytes(), n * TsPacket.SIZE);
                } else {
                    group.decoder.addShare(packets.firstShare() + n, packets.bytes(), n * TsPacket.SIZE);
                }
            }
            if (group.decoder.isComplete()) {
                install(group.packets(), group.wants.fromTicks, group.wants.toTicks);
            }
        }
        if (packets.lacking()) {
            (group == null ? fetch.wants : group.wants).sources &= ~fetch.helper.bit;
            for (Block block : timeline.pending) {
                boolean asked = block.endTicks > fetch.wants.fromTicks && block.ticks < fetch.wants.toTicks;
                block.lacking |= asked ? fetch.helper.bit : 0;
            }
        }
        if (!fetch.ended && (fetch.outstandingCount == 0 || (packets.last() && packets.lacking()))) {
            peer.onRequestEnded(0, nowNanos);
            fetch.end();
        } else {
            // What was sent before the last datagram is lost, or only just overtaken.
            long leftNanos = fetch.wants.deadlineNanos - nowNanos;
            long waitNanos = Math.max(peer.marginNanos(leftNanos), leftNanos / 24);
            fetch.dueNanos = nowNanos + (packets.last() ? waitNanos * 3 / 4 : waitNanos);
        }
    }

    /**
     * A packet is taken only where its own key is wanted, so nothing that a helper did not list can get in. Only
     * the blocks that were asked about are searched: otherwise a backlog would make each answer dearer, and so grow.
     */
    private void install(byte[] bytes, long fromTicks, long toTicks) {
        long[] keys = new long[bytes.length / TsPacket.SIZE];
        for (int n = 0; n < keys.length; n++) {
            int offset = n * TsPacket.SIZE;
            boolean sound = bytes[offset] == TsPacket.SYNC_BYTE && !TsPacket.isFlagged(bytes, offset);
            keys[n] = sound ? PacketKey.of(bytes, offset) : PacketKey.FENCE;
        }
        for (Block block : timeline.pending) {
            Strip strip = block.strip;
            boolean wanting = (block.wantedCount > 0 || timeline.changed)
                    && block.endTicks > fromTicks - RECUT_TICKS
                    && block.ticks < toTicks + RECUT_TICKS;
            for (int i = strip.isFence(0) ? 1 : 0; wanting && i < strip.size(); i++) {
                Rival winner = strip.rivals(i) == null ? null : Ballot.winner(strip, i);
                for (int n = 0; (winner != null || !strip.isHeld(i)) && n < keys.length; n++) {
                    if (winner != null && winner.key() == keys[n]) {
                        Ballot.install(strip, i, winner, bytes, n * TsPacket.SIZE);
                        break;
                    } else if (winner == null && strip.key(i) == keys[n]) {
                        strip.setBytes(i, bytes, n * TsPacket.SIZE);
                    }
                }
            }
        }
        timeline.changed = true;
    }

    void close() {
        open.forEach(OpenFetch::end);
        open.clear();
    }
}
