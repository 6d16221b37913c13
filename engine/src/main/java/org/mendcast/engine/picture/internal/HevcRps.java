package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.BitstreamException;

/**
 * A short-term reference picture set (ITU-T H.265, 7.3.7): the pictures that the decoder keeps, by the distance of
 * their order counts from the current one.
 *
 * @param entries the earlier pictures and then the later ones, each from the nearest on
 */
record HevcRps(List<Entry> entries) {
    static final HevcRps EMPTY = new HevcRps(List.of());

    private static final int MAX_PICTURES = 16;
    private static final int MAX_DISTANCE = 1 << 15;

    /** @param used the current picture may refer to it */
    record Entry(int delta, boolean used) {}

    HevcRps {
        entries = entries.stream()
                .sorted(Comparator.comparingInt(
                        entry -> entry.delta() < 0 ? -entry.delta() : entry.delta() + (1 << 24)))
                .toList();
    }

    /** @param earlier the sets of the SPS before this one, or all of them for a slice's own */
    static HevcRps read(BitReader in, List<HevcRps> earlier, boolean inSlice) {
        List<Entry> entries = new ArrayList<>();
        if (!earlier.isEmpty() && in.flag()) { // inter_ref_pic_set_prediction_flag
            HevcRps model = earlier.get(earlier.size() - 1 - (inSlice ? in.ue(earlier.size() - 1) : 0));
            int shift = (in.flag() ? -1 : 1) * (in.ue(MAX_DISTANCE - 1) + 1);
            for (int i = 0; i <= model.entries.size(); i++) {
                int delta =
                        shift + (i < model.entries.size() ? model.entries.get(i).delta() : 0);
                boolean used = in.flag();
                if ((used || in.flag()) && delta != 0) {
                    entries.add(new Entry(delta, used));
                }
            }
        } else {
            int before = in.ue(MAX_PICTURES);
            int after = in.ue(MAX_PICTURES);
            for (int i = 0, delta = 0; i < before + after; i++) {
                delta = (i == before ? 0 : delta) + (i < before ? -1 : 1) * (in.ue(MAX_DISTANCE - 1) + 1);
                entries.add(new Entry(delta, in.flag()));
            }
        }
        BitstreamException.require(entries.size() <= MAX_PICTURES, "too many reference pictures");
        return new HevcRps(entries);
    }

    int usedCount() {
        return (int) entries.stream().filter(Entry::used).count();
    }

    /** Writes it in full, without the flag for prediction. */
    void write(BitWriter out) {
        int before = (int) entries.stream().filter(entry -> entry.delta() < 0).count();
        out.ue(before).ue(entries.size() - before);
        for (int i = 0; i < entries.size(); i++) {
            int previous = i == 0 || i == before ? 0 : entries.get(i - 1).delta();
            out.ue(Math.abs(entries.get(i).delta() - previous) - 1)
                    .flag(entries.get(i).used());
        }
    }
}
