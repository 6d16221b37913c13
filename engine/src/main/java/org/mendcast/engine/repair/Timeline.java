package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramMap;

/** A channel's blocks in broadcast order: those released, and after them those that wait. */
final class Timeline {
    /*
     * Blocks are units of waiting and asking, not of merging. A lost PCR joins two blocks, a silent aerial leaves none
     * at all, and a helper's copy is cut differently for the same reasons. So a merge lays the blocks around the copy
     * end to end, merges into that, and cuts the result anew at whatever PCRs it now has.
     *
     * Silence is held open by empty blocks, each a lone fence. They give the stretch a deadline and something to ask
     * for, and go when PCRs have come to stand on both sides of them.
     */

    /** How far from its copy's times a packet may lie here, if some of them are exact and if none is. */
    private static final long CONTEXT_TICKS = Spans.ticks(150);

    private static final long LOOSE_CONTEXT_TICKS = Spans.ticks(450);

    /** PCRs are at most 100 ms apart (ISO/IEC 13818-1, 2.7.2). */
    private static final long LONGEST_PCR_STEP_TICKS = Spans.ticks(110);

    private static final long SILENCE_BLOCK_TICKS = Spans.ticks(80);

    final List<Block> pending = new ArrayList<>();

    /** Whether blocks have changed since they were last inspected, other than by being appended or released. */
    boolean changed;

    /** Whether an aerial is delivering at this moment. */
    boolean aerialIsLive;

    private final Context context;
    private final BroadcastClock clock;
    private final Merger merger;
    private final BlockCache released;
    private final Strip joined = new Strip(256);
    private long endTicks;
    private long releasedTicks;
    private boolean endsOnExactPcr;
    private long mergedUntilTicks = Long.MIN_VALUE;

    Timeline(Context context, BroadcastClock clock, Merger merger) {
        this.context = context;
        this.clock = clock;
        this.merger = merger;
        released = new BlockCache(context);
    }

    long endTicks() {
        return endTicks;
    }

    /** Whether the last block is complete as far as its closing PCR, which its aerial still has. */
    boolean endsOnExactPcr() {
        return endsOnExactPcr;
    }

    /** Whether an aerial has, or is about to have, what comes after the end. Helpers must not bring that. */
    boolean expectsMore() {
        return endsOnExactPcr || aerialIsLive;
    }

    /** The latest time of which another receiver's copy may have brought packets. */
    long mergedUntilTicks() {
        return mergedUntilTicks;
    }

    /** Adds a block whose packets are known to come after all the others. */
    void append(Block block) {
        while (!pending.isEmpty() && last().isEmpty() && last().ticks >= block.ticks) {
            pending.remove(pending.size() - 1);
            changed = true;
        }
        if (!pending.isEmpty() && block.ticks > last().endTicks) {
            appendSilence(last().endTicks, block.ticks, block.program);
        }
        pending.add(block);
        endTicks = block.endTicks;
        int first = lastPcrBlockBefore(pending.size() - 1, block.ticks - LONGEST_PCR_STEP_TICKS);
        if (first < pending.size() - 2) {
            join(List.of(), first, pending.size());
            recut(0, first, pending.size(), block.program);
        }
        link();
    }

    private int lastPcrBlockBefore(int index, long earliestTicks) {
        for (int n = index - 1; n >= 0 && pending.get(n).ticks >= earliestTicks; n--) {
            if (!pending.get(n).strip.isFence(0)) {
                return n;
            }
        }
        return index;
    }

    /** Adds as many empty blocks as fit between two times. */
    void holdOpen(long fromTicks, long toTicks, ProgramMap program) {
        for (long ticks = fromTicks; ticks + SILENCE_BLOCK_TICKS <= toTicks; ticks += SILENCE_BLOCK_TICKS) {
            appendSilence(ticks, ticks + SILENCE_BLOCK_TICKS, program);
        }
    }

    private void appendSilence(long fromTicks, long toTicks, ProgramMap program) {
        Strip fence = new Strip(1);
        fence.addFence(Stamp.estimate(fromTicks));
        Block block = new Block(fence, program, arrivalNanos(fromTicks));
        block.ticks = fromTicks;
        block.endTicks = toTicks;
        pending.add(block);
        endTicks = toTicks;
        endsOnExactPcr = false;
    }

    /** Merges a copy into the blocks around its time. The merger's counts then tell what came of it. */
    void merge(Copy copy, IntPredicate wantedPids, Certainty certainty) {
        boolean keptWithinEnd = expectsMore() && !copy.source().mayLead();
        if (!endsOnExactPcr && !keptWithinEnd && !pending.isEmpty()) {
            // What helpers said of the last block does not cover the time that it may now gain.
            last().answered = copy.toTicks() > endTicks ? 0 : last().answered;
            holdOpen(endTicks, copy.toTicks(), copy.program());
        }
        long contextTicks = copy.hasExactTime() ? CONTEXT_TICKS : LOOSE_CONTEXT_TICKS;
        if (copy.source() != Copy.Source.FIRST_AERIAL) {
            long reachTicks = copy.toTicks() + (copy.endsExactly() ? 0 : contextTicks);
            mergedUntilTicks = Math.max(mergedUntilTicks, keptWithinEnd ? Math.min(reachTicks, endTicks) : reachTicks);
        }
        int first = 0;
        while (first < pending.size() && pending.get(first).endTicks <= copy.fromTicks() - contextTicks) {
            first++;
        }
        int end = first;
        while (end < pending.size() && pending.get(end).ticks < copy.toTicks() + contextTicks) {
            end++;
        }
        int frozenCount = join(first == 0 ? released.since(copy.fromTicks() - contextTicks) : List.of(), first, end);
        long horizonTicks = keptWithinEnd ? endTicks : Merger.NO_HORIZON;
        long overflows = merger.overflowCount();
        merger.merge(joined, frozenCount, copy.strip(), wantedPids, certainty, horizonTicks);
        context.count(Overflow.MERGE, merger.overflowCount() - overflows);
        if (joined.size() > frozenCount && joined.stamp(frozenCount) == Stamp.NONE) {
            long ticks = end > first ? pending.get(first).ticks - 1 : Math.max(releasedTicks, copy.fromTicks());
            joined.insertFence(frozenCount, Stamp.estimate(ticks));
        }
        recut(frozenCount, first, end, copy.program());
        link();
    }

    /** Notes that an aerial has delivered up to the end of a block, even if its packets are still in doubt. */
    void extendTo(Block delivered) {
        if (pending.isEmpty() && delivered.endTicks > endTicks) {
            appendSilence(endTicks, delivered.endTicks, delivered.program);
        }
        if (delivered.endTicks >= endTicks && !pending.isEmpty()) {
            endTicks = delivered.endTicks;
            endsOnExactPcr = delivered.endsOnExactPcr;
            last().endTicks = endTicks;
            last().endsOnExactPcr = endsOnExactPcr;
        }
    }

    private int join(List<Block> frozen, int first, int end) {
        joined.clear();
        for (Block block : frozen) {
            joined.addAll(block.strip, 0, block.strip.size());
        }
        int frozenCount = joined.size();
        for (Block block : pending.subList(first, end)) {
            joined.addAll(block.strip, 0, block.strip.size());
        }
        return frozenCount;
    }

    /** Replaces some pending blocks with the joined strip's. A new block takes over the state of the one it was in. */
    private void recut(int frozenCount, int first, int end, ProgramMap program) {
        List<Block> old = new ArrayList<>(pending.subList(first, end));
        List<Block> cut = new ArrayList<>();
        int nextOld = 0;
        Block parent = null;
        int parentAnswered = 0;
        for (int from = frozenCount, to; from < joined.size(); from = to) {
            to = nextStamped(from + 1);
            boolean isOld = nextOld < old.size() && old.get(nextOld).strip.stamp(0) == joined.stamp(from);
            if (isOld) {
                parent = old.get(nextOld++);
                parentAnswered = parent.answered;
            }
            Block previous = cut.isEmpty() ? null : cut.get(cut.size() - 1);
            if (previous != null && joined.isFence(from) && isBetweenClosePcrs(previous, to)) {
                previous.answered &= parentAnswered;
                previous.strip.addAll(joined, from + 1, to);
                continue;
            }
            Block block = isOld && parent != null ? parent : newBlock(from, to, parent, program);
            block.answered = parentAnswered;
            block.strip.clear();
            block.strip.addAll(joined, from, to);
            cut.add(block);
        }
        pending.subList(first, end).clear();
        pending.addAll(first, cut);
        changed = true;
        joined.clear();
    }

    private Block newBlock(int from, int to, @Nullable Block parent, ProgramMap otherwise) {
        long arrivalNanos = arrivalNanos(Stamp.ticks(joined.stamp(from)));
        Block block = new Block(new Strip(to - from), parent == null ? otherwise : parent.program, arrivalNanos);
        block.endsOnExactPcr = parent != null && parent.endsOnExactPcr;
        return block;
    }

    private int nextStamped(int from) {
        int index = from;
        while (index < joined.size() && joined.stamp(index) == Stamp.NONE) {
            index++;
        }
        return index;
    }

    private boolean isBetweenClosePcrs(Block previous, int afterFence) {
        int next = afterFence;
        while (next < joined.size() && joined.isFence(next)) {
            next = nextStamped(next + 1);
        }
        return !previous.strip.isFence(0)
                && next < joined.size()
                && Stamp.ticks(joined.stamp(next)) - Stamp.ticks(previous.strip.stamp(0)) <= LONGEST_PCR_STEP_TICKS;
    }

    /** Makes each block end where the next begins. Where a guessed time and a PCR disagree, the PCR is right. */
    private void link() {
        long limitTicks = Long.MAX_VALUE;
        for (int n = pending.size() - 1; n >= 0; n--) {
            Block block = pending.get(n);
            block.ticks = Math.min(Stamp.ticks(block.strip.stamp(0)), limitTicks);
            limitTicks = block.strip.isFence(0) ? limitTicks : block.ticks;
        }
        for (int n = 1; n < pending.size(); n++) {
            Block previous = pending.get(n - 1);
            Block block = pending.get(n);
            block.ticks = Math.max(block.ticks, previous.ticks);
            previous.endTicks = block.ticks;
            previous.endsOnExactPcr = Stamp.isExact(block.strip.stamp(0));
        }
        if (!pending.isEmpty()) {
            last().endsOnExactPcr &= last().ticks < endTicks;
            endTicks = Math.max(endTicks, last().ticks);
            last().endTicks = endTicks;
            endsOnExactPcr = last().endsOnExactPcr;
        }
    }

    /** Moves the first pending block to the released ones. */
    void releaseFirst() {
        Block block = pending.remove(0);
        releasedTicks = block.endTicks;
        released.add(block);
    }

    /** Takes note of a block that went to the output without waiting here. Nothing may be pending. */
    void addReleased(Block block) {
        endTicks = block.endTicks;
        releasedTicks = block.endTicks;
        endsOnExactPcr = block.endsOnExactPcr;
        released.add(block);
    }

    /** The blocks, released or not, that end after one time and begin before another. */
    List<Block> between(long fromTicks, long toTicks) {
        List<Block> found = released.since(fromTicks);
        found.addAll(pending);
        found.removeIf(block -> block.ticks >= toTicks || (block.endTicks <= fromTicks && block.ticks < fromTicks));
        return found;
    }

    private long arrivalNanos(long ticks) {
        return context.nowNanos + Math.min(0, clock.arrivalNanos(ticks) - context.nowNanos);
    }

    private Block last() {
        return pending.get(pending.size() - 1);
    }
}
