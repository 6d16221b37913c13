package org.mendcast.engine.picture.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitstreamException;

/**
 * The short-term reference frames in the viewer's decoder (ITU-T H.264, 8.2.4 and 8.2.5).
 *
 * <p>A slice names its references by their distance in frame_num, and tells which to forget. When a picture is lost
 * with its header, nobody knows what it told, so the decoder's references may differ from the encoder's until the next
 * key frame has pushed the doubtful ones out. Strict decoders stop at a name that they do not know. So in that time
 * every slice's lists and marking are checked against this model, and mended.
 */
final class H264References {
    private static final int TOP = 1;
    private static final int BOTTOM = 2;
    private static final int BOTH = TOP | BOTTOM;
    private static final int UNMARK_SHORT_TERM = 1;

    private static final class Frame {
        final int frameNum;
        final long ptsTicks;
        int fields;

        Frame(int frameNum, long ptsTicks) {
            this.frameNum = frameNum;
            this.ptsTicks = ptsTicks;
        }
    }

    /** A frame, or one field of it, as the current picture can name it. */
    private record Entry(Frame frame, int fields, int picNum) {}

    /** In the order of decoding; at most max_num_ref_frames. */
    private final List<Frame> frames = new ArrayList<>();

    private int latestFrameNum;

    /** The frame_num of the next frame, if none is lost. */
    int nextFrameNum(H264Sps sps) {
        return sps.wrapFrameNum(latestFrameNum + 1);
    }

    boolean hasFrame() {
        return frames.stream().anyMatch(frame -> frame.fields == BOTH);
    }

    void clear() {
        frames.clear();
    }

    /** Does to the model what the picture does to the decoder. */
    void mark(H264SliceHeader picture, long ptsTicks, boolean secondField) {
        if (picture.nalRefIdc == 0) {
            return;
        }
        if (picture.idr) {
            frames.clear();
        }
        if (picture.marking != null) {
            List<Entry> entries = entries(picture);
            for (H264SliceHeader.Operation operation : picture.marking) {
                find(entries, picture, operation).ifPresent(entry -> entry.frame().fields &= ~entry.fields());
            }
        }
        Frame current = secondField && !frames.isEmpty() ? frames.remove(frames.size() - 1) : null;
        frames.removeIf(frame -> frame.fields == 0);
        while (frames.size() >= Math.max(1, picture.sps.maxReferences())) {
            frames.remove(0);
        }
        current = current == null ? new Frame(picture.frameNum, ptsTicks) : current;
        current.fields |= fields(picture);
        frames.add(current);
        latestFrameNum = picture.frameNum;
    }

    /** Marking that leaves the picture the only reference, as if it were an IDR picture. */
    List<H264SliceHeader.Operation> unmarkAll(H264SliceHeader picture) {
        return entries(picture).stream().map(entry -> unmark(picture, entry)).toList();
    }

    /** The picture's marking without unknown names, and with room made by forgetting the frames shown earliest. */
    @Nullable
    List<H264SliceHeader.Operation> mendedMarking(H264SliceHeader picture, boolean secondField) {
        if (picture.marking == null || picture.idr || picture.nalRefIdc == 0) {
            return null;
        }
        List<Entry> kept = entries(picture);
        List<H264SliceHeader.Operation> operations = new ArrayList<>();
        for (H264SliceHeader.Operation operation : picture.marking) {
            find(kept, picture, operation).ifPresent(entry -> {
                kept.remove(entry);
                operations.add(operation);
            });
        }
        if (secondField) {
            return operations;
        }
        // A frame that lingers until its number comes round again would be ambiguous.
        int coming = picture.sps.wrapFrameNum(picture.frameNum + 1);
        List<Frame> remaining = kept.stream()
                .map(Entry::frame)
                .distinct()
                .sorted(Comparator.comparingLong(frame -> frame.frameNum == coming ? Long.MIN_VALUE : frame.ptsTicks))
                .toList();
        long halves = frames.size()
                - entries(picture).stream().map(Entry::frame).distinct().count();
        long count = remaining.size() + halves;
        for (Frame frame : remaining) {
            if (count >= picture.sps.maxReferences() || frame.frameNum == coming) {
                count--;
                kept.stream()
                        .filter(entry -> entry.frame() == frame)
                        .forEach(it -> operations.add(unmark(picture, it)));
            }
        }
        // A decoder that started at a recovery point may have filled its free places with made-up frames (8.2.5.2).
        // Marking that frees no place would overflow it, where the sliding window pushes those out.
        return count < frames.size() ? operations : null;
    }

    /** Fills the slice's lists with references that exist. Returns whether any had to change. */
    boolean mendLists(H264SliceHeader slice, long ptsTicks) {
        boolean changed = false;
        for (int list = 0; list < slice.lists(); list++) {
            List<Entry> initial = initialList(slice, list, ptsTicks);
            BitstreamException.require(!initial.isEmpty(), "no reference picture");
            List<Entry> named = new ArrayList<>();
            boolean known = true;
            int picNum = currentPicNum(slice);
            for (H264SliceHeader.Operation operation : slice.modifications.get(list)) {
                picNum += operation.code() == 0 ? -operation.first() - 1 : operation.first() + 1;
                int wanted = currentPicNum(slice) - Math.floorMod(currentPicNum(slice) - picNum, picNums(slice));
                Entry nearest = Collections.min(initial, Comparator.comparingInt(it -> Math.abs(it.picNum() - wanted)));
                known &= nearest.picNum() == wanted;
                named.add(nearest);
            }
            List<Entry> entries = new ArrayList<>(named);
            initial.stream().filter(entry -> !named.contains(entry)).forEach(entries::add);
            if (!known || entries.size() < slice.listSizes[list]) {
                while (entries.size() < slice.listSizes[list]) {
                    entries.add(initial.get(0));
                }
                slice.modifications.set(list, naming(slice, entries.subList(0, slice.listSizes[list])));
                changed = true;
            }
        }
        return changed;
    }

    /** Gives a P-slice one reference: the frame shown last before it, or its field of the same parity. */
    void listNearest(H264SliceHeader slice, long ptsTicks) {
        Entry nearest = entries(slice).stream()
                .min(Comparator.<Entry, Boolean>comparing(entry -> entry.fields() != fields(slice))
                        .thenComparing(entry -> entry.frame().ptsTicks > ptsTicks)
                        .thenComparingLong(entry -> Math.abs(entry.frame().ptsTicks - ptsTicks)))
                .orElseThrow(() -> new BitstreamException("no reference picture"));
        slice.listSizes[0] = 1;
        slice.modifications.set(0, naming(slice, List.of(nearest)));
    }

    /** 8.2.4.2, with times in the place of order counts. */
    private List<Entry> initialList(H264SliceHeader slice, int list, long ptsTicks) {
        List<Entry> sorted = entries(slice);
        if (slice.type == H264SliceHeader.P) {
            Collections.reverse(sorted);
        } else {
            sorted.sort(Comparator.<Entry, Boolean>comparing(entry -> entry.frame().ptsTicks > ptsTicks == (list == 0))
                    .thenComparingLong(entry -> Math.abs(entry.frame().ptsTicks - ptsTicks)));
        }
        Deque<Entry> same = new ArrayDeque<>();
        Deque<Entry> other = new ArrayDeque<>();
        sorted.forEach(entry -> (entry.fields() == fields(slice) ? same : other).add(entry));
        List<Entry> alternating = new ArrayList<>();
        while (alternating.size() < sorted.size()) {
            Optional.ofNullable(same.poll()).ifPresent(alternating::add);
            Optional.ofNullable(other.poll()).ifPresent(alternating::add);
        }
        return alternating;
    }

    private static List<H264SliceHeader.Operation> naming(H264SliceHeader slice, List<Entry> entries) {
        List<H264SliceHeader.Operation> operations = new ArrayList<>();
        int picNum = currentPicNum(slice);
        for (Entry entry : entries) {
            operations.add(
                    new H264SliceHeader.Operation(0, Math.floorMod(picNum - entry.picNum() - 1, picNums(slice)), 0));
            picNum = entry.picNum();
        }
        return operations;
    }

    /** 8.2.4.1. */
    private List<Entry> entries(H264SliceHeader picture) {
        List<Entry> entries = new ArrayList<>();
        for (Frame frame : frames) {
            int number = picture.frameNum - picture.sps.wrapFrameNum(picture.frameNum - frame.frameNum);
            if (!picture.isField() && frame.fields == BOTH) {
                entries.add(new Entry(frame, BOTH, number));
            }
            for (int field = TOP; picture.isField() && field <= BOTTOM; field++) {
                if ((frame.fields & field) != 0) {
                    entries.add(new Entry(frame, field, 2 * number + (field == fields(picture) ? 1 : 0)));
                }
            }
        }
        return entries;
    }

    private static Optional<Entry> find(
            List<Entry> entries, H264SliceHeader picture, H264SliceHeader.Operation unmark) {
        int picNum = currentPicNum(picture) - unmark.first() - 1;
        return entries.stream()
                .filter(entry -> unmark.code() == UNMARK_SHORT_TERM && entry.picNum() == picNum)
                .findFirst();
    }

    private static H264SliceHeader.Operation unmark(H264SliceHeader picture, Entry entry) {
        return new H264SliceHeader.Operation(UNMARK_SHORT_TERM, currentPicNum(picture) - entry.picNum() - 1, 0);
    }

    private static int currentPicNum(H264SliceHeader picture) {
        return picture.isField() ? 2 * picture.frameNum + 1 : picture.frameNum;
    }

    private static int picNums(H264SliceHeader picture) {
        return (picture.isField() ? 2 : 1) << picture.sps.frameNumBits();
    }

    private static int fields(H264SliceHeader picture) {
        return switch (picture.structure) {
            case FRAME -> BOTH;
            case TOP_FIELD -> TOP;
            case BOTTOM_FIELD -> BOTTOM;
        };
    }
}
