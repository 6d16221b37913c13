package org.mendcast.engine.sim;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Fate;
import org.mendcast.engine.ts.TsPacket;

/** Holds what one viewer gets against what was broadcast, as the run goes. */
final class Scorer implements Alignment.Verdicts {
    /** How long a delivered packet waits for those after it before it is settled. */
    static final long HINDSIGHT_NANOS = 2_000_000_000L;
    /** How long after it was due a packet still counts as late rather than missing. */
    static final long OVERDUE_NANOS = 2_000_000_000L;

    private final Air air;
    private final long firstIndex;
    private final long endIndex;
    private final long lagNanos;
    private final long dueNanos;
    private final Map<Integer, Alignment> alignments = new HashMap<>();
    private final BitSet lost = new BitSet();
    private final BitSet unflagged = new BitSet();
    private final BitSet delivered = new BitSet();
    private final Score score = new Score();
    private long nextToTally;
    private long lastFound = Air.NOT_FOUND;
    private long runFirst;
    private long runLast;
    private int runLength;

    /** Judges the packets sent between two times, each of which is due {@code dueNanos} after the tuner has it. */
    Scorer(Air air, long fromNanos, long toNanos, long lagNanos, long dueNanos) {
        this.air = air;
        this.lagNanos = lagNanos;
        this.dueNanos = dueNanos;
        firstIndex = air.indexAt(fromNanos);
        endIndex = air.indexAt(toNanos);
        nextToTally = firstIndex;
        score.seconds = (toNanos - fromNanos) / 1e9;
    }

    void onReception(long first, Fate[] fates) {
        for (int i = 0; i < fates.length; i++) {
            lost.set(air.slot(first + i), fates[i] != Fate.INTACT);
            unflagged.set(air.slot(first + i), fates[i] == Fate.UNFLAGGED);
        }
    }

    void onPackets(byte[] packets, long nowNanos) {
        for (int offset = 0; offset < packets.length; offset += TsPacket.SIZE) {
            int pid = TsPacket.pid(packets, offset);
            if (TsPacket.isFlagged(packets, offset) || Air.isTable(pid)) {
                continue;
            }
            long index = air.find(packets, offset);
            if (index != Air.NOT_FOUND) {
                lastFound = index;
                alignment(pid).add(index, nowNanos);
            } else if (isJudged(lastFound)) {
                score.wrong++;
                fault("wrong packet after", lastFound);
            }
        }
    }

    private Alignment alignment(int pid) {
        Alignment alignment = alignments.get(pid);
        if (alignment == null) {
            alignment = new Alignment(air, reachNanos());
            alignments.put(pid, alignment);
        }
        return alignment;
    }

    private long reachNanos() {
        return lagNanos + dueNanos + OVERDUE_NANOS;
    }

    /** Judges what can no longer change. Call it before the air forgets those packets. */
    void catchUp(long nowNanos, byte[] witnesses) {
        long settledNanos = nowNanos - HINDSIGHT_NANOS;
        alignments.values().forEach(alignment -> alignment.settle(settledNanos, this));
        tally(air.indexAt(settledNanos - reachNanos()), witnesses);
    }

    Score finish(byte[] witnesses, Traffic traffic) {
        alignments.values().forEach(alignment -> alignment.settle(Long.MAX_VALUE, this));
        tally(endIndex, witnesses);
        endRun();
        score.beyondLimit = Math.max(0, score.missing - score.limit);
        score.upBytes = traffic.upBytes;
        score.downBytes = traffic.downBytes;
        return score;
    }

    @Override
    public void onPlaced(long index, long deliveredNanos, boolean unique) {
        if (index < nextToTally || index >= endIndex) {
            return;
        }
        delivered.set(air.slot(index));
        if (unique) {
            long delayNanos = deliveredNanos - lagNanos - air.timeNanos(index);
            score.countDelay((int) Math.max(0, delayNanos / 1_000_000), 1);
            if (delayNanos > dueNanos) {
                score.late++;
            }
        }
    }

    @Override
    public void onMisplaced(long latestTwin, long afterIndex) {
        if (isJudged(afterIndex)) {
            score.misplaced++;
            fault("#" + latestTwin + " misplaced after", afterIndex);
        }
    }

    private boolean isJudged(long index) {
        return index >= firstIndex && index < endIndex;
    }

    private void tally(long until, byte[] witnesses) {
        for (; nextToTally < Math.min(until, endIndex); nextToTally++) {
            int slot = air.slot(nextToTally);
            if (Air.isTable(air.pid(nextToTally))) {
                continue;
            }
            score.packets++;
            if (lost.get(slot)) {
                score.lost++;
                score.limit += witnesses[slot] == 0 ? 1 : 0;
                score.undecidable += unflagged.get(slot) && witnesses[slot] < 2 ? 1 : 0;
            }
            if (delivered.get(slot)) {
                delivered.clear(slot);
            } else {
                onMissing(nextToTally, witnesses[slot]);
            }
        }
    }

    private void onMissing(long index, int witnesses) {
        score.missing++;
        if (!lost.get(air.slot(index)) && air.earlierTwin(index) == Air.NOT_FOUND && !hasLaterTwin(index)) {
            score.dropped++;
            fault("dropped own", index);
        } else if (witnesses > 0) {
            if (runLength == 0 || index - runLast > 16) {
                endRun();
                runFirst = index;
            }
            runLast = index;
            runLength++;
        }
    }

    private boolean hasLaterTwin(long index) {
        return air.find(air.bytes(), air.offset(index)) != index;
    }

    private void endRun() {
        if (runLength > 0) {
            fault(runLength + " missing to #" + runLast + " from", runFirst);
            runLength = 0;
        }
    }

    private void fault(String what, long index) {
        if (score.faults.size() < Score.MAX_FAULTS) {
            boolean remembered = index > air.count() - air.capacity();
            score.faults.add(String.format(
                    Locale.ROOT,
                    "%s #%d at %.3f s%s",
                    what,
                    index,
                    air.timeNanos(index) / 1e9,
                    remembered ? describe(index) : ""));
        }
    }

    private String describe(long index) {
        boolean repeats = air.earlierTwin(index) != Air.NOT_FOUND || hasLaterTwin(index);
        return String.format(Locale.ROOT, " (PID 0x%x%s)", air.pid(index), repeats ? ", a repeat" : "");
    }
}
