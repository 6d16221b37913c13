package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.mendcast.engine.frames.PesPlanner.Plan;
import org.mendcast.engine.frames.PesPlanner.Resumption;
import org.mendcast.engine.ts.TsPacket;

/** Turns fetched passages into packets for one track. It must be given them in the order of the stream. */
final class Splicer {
    /** Reed-Solomon corrects up to eight wrong bytes, so a smaller difference was broadcast that way. */
    private static final int LEAST_CORRUPT_BYTES = 9;

    /** An audio frame's padding is copied to the helper's frames only if it is as short as real padding is. */
    private static final int MAX_AUDIO_PADDING_BYTES = 256;

    private final Track track;
    private final CarrierLog carriers;
    private final PesPlanner planner;
    private final AudioTiming timing;
    private final HoldQueue queue;
    private final Tally tally;
    private Resumption resumption = Resumption.NONE;

    Splicer(Track track, int clockPid, HoldQueue queue, Tally tally) {
        this.track = track;
        this.carriers = track.carriers();
        this.planner = new PesPlanner(track, clockPid);
        this.timing = new AudioTiming(track);
        this.queue = queue;
        this.tally = tally;
    }

    /** Takes finished downloads of one window. For audio they must be all of them, as one fill depends on the next. */
    void splice(Window window, List<Download> downloads) {
        Map<Integer, Fill> fills = new TreeMap<>();
        for (Download download : downloads) {
            Passage theirs = download.result();
            Entry anchor = window.entries.get(download.verdict.left());
            long position = anchor.position + anchor.length;
            if (theirs != null && isAnchored(anchor, download.ours, theirs)) {
                switch (download.verdict.damage()) {
                    case HOLES -> placeInHoles(window, download, theirs, fills);
                    case HIDDEN_LOSS -> placeHiddenLoss(position, download.ours.bytes, theirs, fills);
                    case CORRUPTION -> overwrite(position, download.ours.bytes, theirs);
                }
            }
        }
        // A fill without bytes means that the helper lacks the same, and its hole stays open.
        fills.values().removeIf(fill -> fill.bytes.length == 0);
        fills.forEach((index, fill) -> insert(window, index, fill, fills::containsKey));
    }

    /** An edge has no bytes to vouch for the place, so those that follow it must. */
    private boolean isAnchored(Entry anchor, Passage ours, Passage theirs) {
        if (carriers.size() == 0) {
            return false;
        }
        long keptFrom = carriers.get(0).position();
        if (!anchor.isEdge()) {
            return keptFrom < anchor.position + anchor.length;
        }
        return keptFrom <= anchor.position && Placement.beginAlike(ours, theirs);
    }

    private void placeInHoles(Window window, Download download, Passage theirs, Map<Integer, Fill> fills) {
        Entry anchor = window.entries.get(download.verdict.left());
        Passage ours = download.ours;
        long position = anchor.position + anchor.length;
        List<Integer> holes = new ArrayList<>();
        for (int i = carriers.indexOfByte(position - 1) + 1;
                i < carriers.size() && carriers.get(i).position() <= position + ours.bytes.length;
                i++) {
            if (carriers.get(i).link() == Carrier.Link.BREAK) {
                return;
            }
            if (carriers.get(i).link() == Carrier.Link.LOSS) {
                holes.add(i);
            }
        }
        if (holes.size() != ours.runBounds().length - 2) {
            return;
        }
        int[] lost = holes.stream()
                .mapToInt(i -> Packetizer.lostBetween(carriers.get(i - 1), carriers.get(i)))
                .toArray();
        boolean video = track.codec().isVideo();
        List<Fill> placed = video
                ? placePictures(ours, theirs, lost)
                : placeSound(anchor, window.entries.get(download.verdict.right()), ours, theirs, lost);
        for (int i = 0; i < placed.size(); i++) {
            long holePosition = carriers.get(holes.get(i)).position();
            Fill fill = placed.get(i);
            fills.put(
                    holes.get(i),
                    video ? fill : timing.retime(fill, holePosition, lost[i], theirs.isTimedUnlike(anchor)));
        }
    }

    private List<Fill> placePictures(Passage ours, Passage theirs, int[] lost) {
        List<Fill> placed = Placement.exact(ours, theirs, lost);
        if (placed.isEmpty()) {
            placed = new PaddedPlacement(track.codec(), ours, theirs).fills();
        }
        return placed.isEmpty() ? Placement.partial(ours, theirs) : placed;
    }

    private List<Fill> placeSound(Entry left, Entry right, Passage ours, Passage theirs, int[] lost) {
        boolean repad = theirs.isPaddedUnlike(left) && left.padding().length <= MAX_AUDIO_PADDING_BYTES;
        List<Fill> placed = Placement.exact(ours, repad ? theirs.paddedWith(left.padding()) : theirs, lost);
        return placed.isEmpty()
                ? new AudioPlacement(ours, theirs, lost, timing.spareFrames(left, right, theirs)).fills()
                : placed;
    }

    /** The household's bytes must be the helper's with one stretch cut out, between two of its packets. */
    private void placeHiddenLoss(long position, byte[] ours, Passage theirs, Map<Integer, Fill> fills) {
        int surplus = theirs.bytes.length - ours.length;
        if (surplus <= 0) {
            return;
        }
        int head = Arrays.mismatch(ours, theirs.bytes);
        int tail = 0;
        while (tail < ours.length && ours[ours.length - 1 - tail] == theirs.bytes[theirs.bytes.length - 1 - tail]) {
            tail++;
        }
        int index = carriers.indexOfByte(position + ours.length - tail - 1) + 1;
        if (index < carriers.size()
                && carriers.get(index).position() <= position + head
                && carriers.get(index).link() == Carrier.Link.UNBROKEN) {
            int offset = (int) (carriers.get(index).position() - position);
            fills.put(index, new Fill(theirs, offset, offset + surplus));
        }
    }

    /** All wrong bytes must lie in one packet, and begin in picture or sound. */
    private void overwrite(long position, byte[] ours, Passage theirs) {
        int first = Arrays.mismatch(ours, theirs.bytes);
        if (first < 0 || ours.length != theirs.bytes.length || !isPayload(theirs, first)) {
            return;
        }
        Carrier carrier = carriers.get(carriers.indexOfByte(position + first));
        int end = (int) Math.min(ours.length, carrier.end() - position);
        int wrong = 0;
        for (int at = first; at < end; at++) {
            wrong += ours[at] == theirs.bytes[at] ? 0 : 1;
        }
        if (wrong >= LEAST_CORRUPT_BYTES
                && Placement.isAt(ours, end, ours.length, theirs.bytes, end)
                && queue.holds(carrier.sequence())) {
            int offset = TsPacket.SIZE - (int) (carrier.end() - position - first);
            queue.overwrite(carrier.sequence(), offset, Arrays.copyOfRange(theirs.bytes, first, end));
            tally.outvotedPackets++;
        }
    }

    private static boolean isPayload(Passage passage, int offset) {
        return passage.slots.stream()
                .anyMatch(slot -> slot.entry().isPayload()
                        && offset >= slot.offset()
                        && offset < slot.offset() + slot.entry().length);
    }

    private void insert(Window window, int index, Fill fill, IntPredicate willBeFilled) {
        Carrier after = carriers.get(index);
        if (after.sequence() <= resumption.sequence() || !queue.holds(after.sequence())) {
            return;
        }
        Plan plan = planner.plan(fill, index, resumption, willBeFilled, stamp -> window.fits(stamp, after.position()));
        if (plan != null) {
            resumption = plan.resumption();
            queue.insert(plan.insertion());
            tally.mendedHoles += plan.insertion().whole ? 1 : 0;
            tally.rebuiltPackets += plan.insertion().progress.length;
        }
    }
}
