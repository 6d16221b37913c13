package org.mendcast.engine.sim;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.mendcast.engine.ts.TsPacket;

/** The packets from one PCR to the next, both included, so that a gap beside either boundary shows. */
final class BoosterBlock {
    final List<byte[]> packets;
    final long startPcr;
    final long endPcr;
    final long startNanos;
    /** COMPUTEBITMAP: a counter gap of k is taken for exactly k packets. The last bit is always set. */
    final BitSet bitmap = new BitSet();

    long pulledNanos;

    BoosterBlock(List<byte[]> packets, long startNanos) {
        this.packets = List.copyOf(packets);
        this.startNanos = startNanos;
        startPcr = TsPacket.pcr90kHz(packets.get(0), 0);
        endPcr = TsPacket.pcr90kHz(packets.get(packets.size() - 1), 0);
        bitmap.set(0);
        for (int i = 1; i < packets.size(); i++) {
            int gap = TsPacket.counter(packets.get(i), 0) - TsPacket.counter(packets.get(i - 1), 0) - 1 & 0x0F;
            bitmap.set(bitmap.length() + gap);
        }
    }

    /** Neighbouring blocks as one. */
    static BoosterBlock join(List<BoosterBlock> blocks) {
        List<byte[]> packets = new ArrayList<>(blocks.get(0).packets.subList(0, 1));
        blocks.forEach(block -> packets.addAll(block.afterStart()));
        return new BoosterBlock(packets, blocks.get(0).startNanos);
    }

    List<byte[]> afterStart() {
        return packets.subList(1, packets.size());
    }

    boolean looksWhole() {
        return bitmap.length() == packets.size();
    }

    /** The packets at those of these offsets that the block holds. */
    List<byte[]> select(BitSet offsets) {
        List<byte[]> selected = new ArrayList<>();
        int held = 0;
        for (int offset = 0; offset >= 0; offset = bitmap.nextSetBit(offset + 1), held++) {
            if (offsets.get(offset)) {
                selected.add(packets.get(held));
            }
        }
        return selected;
    }

    /** The block's packets with a patch put in at its offsets. */
    List<byte[]> merge(BitSet offsets, List<byte[]> patch) {
        List<byte[]> merged = new ArrayList<>();
        int held = 0;
        int patched = 0;
        for (int offset = 0; offset < bitmap.length(); offset++) {
            if (bitmap.get(offset)) {
                merged.add(packets.get(held++));
            } else if (offsets.get(offset)) {
                merged.add(patch.get(patched));
            }
            patched += offsets.get(offset) ? 1 : 0;
        }
        return merged;
    }
}
