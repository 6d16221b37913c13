package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Rival;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.repair.wire.Message.Packets;

/** Decides which helper is asked for which wanted packet, earliest deadline first, and how many times over. */
final class FetchPlanner {
    /*
     * Redundancy is saved for the last tries. Only what the earlier tries lost is asked for again, so asking twice or
     * four times over then costs little, where doing so from the start would multiply the whole download.
     */
    private static final double TOLERATED_FAILURE = 1e-8;
    private static final int MOST_COPIES = 4;

    /** The work of coding grows with the square of this, and is done when there is least time. */
    private static final int MOST_CODED = 36;

    private static final long LONGEST_BATCH_TICKS = Spans.ticks(600);

    private static final long PROBE_INTERVAL_NANOS = Spans.nanos(250);

    /**
     * When the links have been full for this long, asking twice for the blocks that are due only makes the next ones
     * late too, and the backlog never clears.
     */
    private static final long OVERLOAD_NANOS = Spans.nanos(500);

    private final Context context;
    private final Timeline timeline;
    private final Padding padding;
    private final Partners partners;
    private final Fetches fetches;
    private final Map<Partner, Wants> batches = new LinkedHashMap<>();
    private final List<CodedGroup> groups = new ArrayList<>();
    private Wants urgent = new Wants();
    private boolean lackedRoom;
    private long hadRoomNanos;

    FetchPlanner(Context context, Timeline timeline, Padding padding, Partners partners, Fetches fetches) {
        this.context = context;
        this.timeline = timeline;
        this.padding = padding;
        this.partners = partners;
        this.fetches = fetches;
    }

    /** Measures round trips before they are needed. */
    void probe(long nowNanos) {
        for (Partner helper : partners.helpers()) {
            boolean due = helper.probedNanos == 0 || nowNanos - helper.probedNanos >= PROBE_INTERVAL_NANOS;
            if (due && helper.peer.needsProbe(context.maxDelayNanos, nowNanos)) {
                helper.probedNanos = nowNanos;
                fetches.sendPlain(helper, new Wants());
            }
        }
    }

    /** @param horizonTicks from then on, an aerial may be about to deliver the same packets */
    void ask(long horizonTicks, long nowNanos) {
        groups.removeIf(group -> !topUp(group, nowNanos));
        hadRoomNanos = lackedRoom ? hadRoomNanos : nowNanos;
        lackedRoom = false;
        long[] inFlight = null;
        for (Block block : timeline.pending) {
            block.orphaned = false;
            if (block.wantedCount > 0 && block.ticks < horizonTicks) {
                inFlight = inFlight == null ? fetches.keysInFlight() : inFlight;
                ask(block, inFlight, nowNanos);
            }
        }
        flushUrgent(nowNanos);
        batches.forEach(fetches::sendPlain);
        batches.clear();
    }

    private void ask(Block block, long[] inFlight, long nowNanos) {
        int presumed = 0;
        for (Partner helper : partners.helpers()) {
            presumed |= helper.advertises(block) ? helper.bit : 0;
        }
        long deadlineNanos = context.deadlineNanos(block);
        Strip strip = block.strip;
        for (int i = strip.isFence(0) ? 1 : 0; i < strip.size(); i++) {
            Rival winner = Ballot.winner(strip, i);
            if (winner == null && strip.isHeld(i)) {
                continue;
            }
            long key = winner == null ? strip.key(i) : winner.key();
            byte[] filler = winner == null ? padding.make(key) : null;
            if (filler != null) {
                strip.setBytes(i, filler, 0);
                timeline.changed = true;
                continue;
            }
            int holders = winner == null ? strip.holders(i) : winner.holders();
            int sources = (holders | presumed & ~block.answered) & partners.helperBits() & ~block.lacking;
            block.orphaned |= sources == 0;
            if (sources == 0 || Arrays.binarySearch(inFlight, key) >= 0 || isInGroup(key)) {
                continue;
            }
            if (copies(sources, deadlineNanos - nowNanos) == 1) {
                addToBatch(key, sources, block, nowNanos);
            } else {
                if (urgent.size == MOST_CODED || (urgent.sources & sources) == 0) {
                    flushUrgent(nowNanos);
                }
                urgent.add(key, sources, block, deadlineNanos);
            }
        }
    }

    private int copies(int sources, long leftNanos) {
        if (context.redundancy != Redundancy.ADAPTIVE) {
            return context.redundancy == Redundancy.SINGLE ? 1 : 2;
        }
        if (context.nowNanos - hadRoomNanos > OVERLOAD_NANOS) {
            return 1;
        }
        long timeoutNanos = Long.MAX_VALUE;
        double lossShare = 1;
        for (Partner helper : partners.helpers()) {
            if ((helper.bit & sources) != 0) {
                timeoutNanos = Math.min(timeoutNanos, helper.peer.timeoutNanos());
                lossShare = Math.min(lossShare, helper.peer.lossShare());
            }
        }
        long tries = Math.max(1, leftNanos / timeoutNanos);
        if (tries > 2) {
            return 1;
        }
        double needed = Math.log(TOLERATED_FAILURE) / Math.log(Math.max(0.001, Math.min(lossShare, 0.9)));
        return (int) Math.min(MOST_COPIES / tries, (long) Math.ceil(needed / (double) tries));
    }

    private void addToBatch(long key, int sources, Block block, long nowNanos) {
        Partner helper = null;
        for (Map.Entry<Partner, Wants> batch : batches.entrySet()) {
            if ((batch.getKey().bit & sources) != 0 && batch.getKey().peer.roomPackets() > batch.getValue().size) {
                helper = batch.getKey();
                break;
            }
        }
        helper = helper != null ? helper : cheapestWithRoom(sources, nowNanos);
        if (helper == null) {
            lackedRoom = true;
            return;
        }
        Wants batch = batches.computeIfAbsent(helper, unused -> new Wants());
        batch.add(key, sources, block, context.deadlineNanos(block));
        if (batch.size == Wants.MOST || batch.toTicks - batch.fromTicks > LONGEST_BATCH_TICKS) {
            batches.remove(helper);
            fetches.sendPlain(helper, batch);
        }
    }

    private @Nullable Partner cheapestWithRoom(int sources, long nowNanos) {
        Partner best = null;
        double bestCost = Double.MAX_VALUE;
        for (Partner helper : partners.helpers()) {
            boolean hasRoom = !batches.containsKey(helper) && helper.peer.roomPackets() >= Packets.MOST;
            if ((helper.bit & sources) != 0 && hasRoom) {
                double cost = helper.peer.costNanos() * (1 + 2 * partners.loadShare(helper, nowNanos));
                if (cost < bestCost) {
                    best = helper;
                    bestCost = cost;
                }
            }
        }
        return best;
    }

    /** Asks several times over: for copies if they fit one datagram, and otherwise for shares. */
    private void flushUrgent(long nowNanos) {
        Wants wants = urgent;
        if (wants.size == 0) {
            return;
        }
        urgent = new Wants();
        List<Partner> helpers = ranked(wants.sources);
        if (helpers.isEmpty()) {
            return;
        }
        boolean coded = context.redundancy == Redundancy.CODED
                || (context.redundancy == Redundancy.ADAPTIVE && wants.size > Packets.MOST);
        if (coded) {
            CodedGroup group = new CodedGroup(wants);
            groups.add(group);
            topUp(group, nowNanos);
            return;
        }
        for (int n = 0; n < copies(wants.sources, wants.deadlineNanos - nowNanos); n++) {
            fetches.sendPlain(helpers.get(n % helpers.size()), wants);
        }
    }

    /**
     * Asks for more shares when those on their way no longer suffice: in two halves, which the first time are
     * the packets themselves, and in spare halves. Returns false when the group is done with.
     */
    private boolean topUp(CodedGroup group, long nowNanos) {
        int needed = group.decoder.isComplete() ? 0 : group.decoder.needed();
        long leftNanos = group.wants.deadlineNanos - nowNanos;
        if (needed == 0 || leftNanos < 0 || (group.wants.sources & partners.helperBits()) == 0) {
            return false;
        }
        List<Partner> helpers = ranked(group.wants.sources);
        if (fetches.sharesInFlight(group) >= needed || helpers.isEmpty()) {
            return true;
        }
        int copies = copies(group.wants.sources, leftNanos);
        int halves = copies == 1 ? 2 : copies + 2;
        int half = (needed + 1) / 2;
        if (halves * half > group.sharesLeft()) {
            return false;
        }
        boolean untried = group.isUntried() && needed == group.wants.size && needed > 1;
        for (int n = 0; n < halves; n++) {
            Partner helper = helpers.get(n % helpers.size());
            if (untried && n < 2) {
                fetches.sendPart(helper, group, n * half, n == 0 ? half : needed);
            } else {
                fetches.sendCoded(helper, group, half);
            }
        }
        return true;
    }

    /** The sources whose links are not full, cheapest first. */
    private List<Partner> ranked(int sources) {
        List<Partner> helpers = new ArrayList<>(partners.helpers());
        helpers.removeIf(helper -> (helper.bit & sources) == 0 || helper.peer.roomPackets() <= 0);
        helpers.sort(Comparator.comparingLong(helper -> helper.peer.costNanos()));
        return helpers;
    }

    private boolean isInGroup(long key) {
        for (CodedGroup group : groups) {
            for (int n = 0; n < group.wants.size; n++) {
                if (group.wants.keys[n] == key) {
                    return true;
                }
            }
        }
        return false;
    }
}
