package org.mendcast.engine.repair;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.ts.TsPacket;

/** Answers fetches, with packets or with Reed-Solomon shares of them. */
final class FetchResponder {
    /** The asker may have cut its blocks elsewhere, and its idea of this clock may be a little off. */
    private static final long MARGIN_TICKS = Spans.ticks(160);

    private static final long LONGEST_FETCH_TICKS = Spans.ticks(4_000);

    /** Two packets can bear one name; then both are sent, and the asker knows its own. */
    private static final int MOST_NAMESAKES = 2;

    private final Timeline timeline;
    private final Voice voice;
    private final byte[] answer = new byte[(Fetch.MOST_NAMES + MOST_NAMESAKES) * TsPacket.SIZE];

    FetchResponder(Timeline timeline, Voice voice) {
        this.timeline = timeline;
        this.voice = voice;
    }

    void onFetch(Partner asker, Fetch fetch) {
        int[] names = fetch.names();
        byte[][] sources = new byte[names.length][];
        int[] offsets = new int[names.length];
        int count = names.length == 0 ? 0 : gather(fetch, sources, offsets);
        boolean lacking = Arrays.asList(sources).contains(null);
        boolean coded = fetch.shareCount() > 0;
        if (coded) {
            count = lacking ? 0 : fetch.shareCount();
            for (int n = 0; n < count; n++) {
                int share = fetch.firstShare() + n;
                ReedSolomon.encode(sources, offsets, names.length, TsPacket.SIZE, share, answer, n * TsPacket.SIZE);
            }
        }
        asker.peer.packetsToPeer += count;
        int from = 0;
        do {
            int to = Math.min(count, from + Packets.MOST);
            byte[] bytes = Arrays.copyOfRange(answer, from * TsPacket.SIZE, to * TsPacket.SIZE);
            int firstShare = coded ? fetch.firstShare() + from : Packets.PLAIN;
            voice.send(asker, new Packets(fetch.id(), to == count, lacking, firstShare, bytes));
            from = to;
        } while (from < count);
    }

    /** Finds the named packets, copies each distinct one to the answer, and returns how many those are. */
    private int gather(Fetch fetch, byte[][] sources, int[] offsets) {
        int[] sorted = fetch.names().clone();
        Arrays.sort(sorted);
        long fromTicks = BroadcastClock.widen(fetch.fromTicks(), timeline.endTicks());
        long toTicks = fromTicks + Spans.clamp(fetch.toTicks() - fetch.fromTicks(), 0, LONGEST_FETCH_TICKS);
        Set<Long> found = new HashSet<>();
        for (Block block : timeline.between(fromTicks - MARGIN_TICKS, toTicks + MARGIN_TICKS)) {
            Strip strip = block.strip;
            for (int i = 0; i < strip.size() && found.size() < sorted.length + MOST_NAMESAKES; i++) {
                int name = PacketKey.name(strip.key(i));
                if (Arrays.binarySearch(sorted, name) >= 0 && strip.isHeld(i) && found.add(strip.key(i))) {
                    strip.copyBytes(i, answer, (found.size() - 1) * TsPacket.SIZE);
                    for (int n = 0; n < sorted.length; n++) {
                        if (fetch.names()[n] == name) {
                            sources[n] = strip.buffer(i);
                            offsets[n] = strip.offset(i);
                        }
                    }
                }
            }
        }
        return found.size();
    }
}
