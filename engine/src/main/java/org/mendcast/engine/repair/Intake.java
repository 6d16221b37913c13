package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.psi.ProgramMap;

/**
 * Brings the blocks of a channel's aerials into its timeline. The first aerial sets the clock and the program. Another
 * counts once it has delivered a packet that the first has too, and takes over when the first falls silent.
 */
final class Intake {
    /** The witness bits that aerials use; helpers have the others. */
    static final int AERIAL_BITS = 4;

    static final int AERIALS = (1 << AERIAL_BITS) - 1;

    private static final long SILENCE_BEFORE_TAKEOVER_NANOS = Spans.nanos(1_000);
    private static final long LATENESS_ALLOWED_NANOS = Spans.nanos(250);
    private static final long ANCHORING_REACH_TICKS = Spans.ticks(400);

    /** How far two aerials may differ about a time that no PCR gives. */
    private static final long LOOSE_END_TICKS = Spans.ticks(200);

    /** Hears what comes in. */
    interface Listener {
        void onProgram(ProgramMap program);

        /** A block of the first aerial, before any repair. */
        void onFirstHand(Block block, boolean clean);

        void onTimelineGrew();

        /** A block of the first aerial, while repair is bypassed. */
        void onBypass(Block block);

        /** Repair threw while it took a block, which is named if it is the first aerial's. */
        void onFault(Throwable fault, @Nullable Block own);
    }

    private final Context context;
    private final BroadcastClock clock;

    private final Workbench bench;
    private final Listener listener;
    private final List<Aerial> aerials = new ArrayList<>();
    private final Sightings sightings = new Sightings(this::onSeenByBoth);
    private final HeldCopies heldBack;

    private @Nullable Aerial first;
    private @Nullable Aerial lastToAppend;
    private long deliveredNanos;
    private long firstDeliveredNanos;
    private boolean bypassed;

    Intake(Context context, Workbench bench, Listener listener) {
        this.context = context;
        this.bench = bench;
        clock = bench.clock;

        this.listener = listener;
        heldBack = new HeldCopies(context, bench);
    }

    Aerial add(int programNumber) {
        Aerial aerial = new Aerial(context, this, bench, programNumber);
        aerials.add(aerial);
        return aerial;
    }

    void remove(Aerial aerial) {
        aerials.remove(aerial);
        if (aerial == first) {
            first = null;
            aerials.stream().filter(other -> other.witness != 0).findFirst().ifPresent(this::promote);
        }
    }

    void closeAll() {
        List.copyOf(aerials).forEach(Aerial::close);
    }

    void onProgram(Aerial aerial, ProgramMap program) {
        if (first == null) {
            promote(aerial);
        } else if (aerial == first) {
            listener.onProgram(program);
        }
    }

    /** Whether an aerial's packets count, this one included. */
    boolean admits(Aerial aerial, long key, long nowNanos) {
        if (first == null || (aerial != first && nowNanos - firstDeliveredNanos > SILENCE_BEFORE_TAKEOVER_NANOS)) {
            promote(aerial);
        } else if (aerials.size() > 1 && Sightings.isSample(key) && bench.repeats.isDistinctive(key)) {
            sightings.add(aerial, first, key, nowNanos);
        }
        if (aerial.witness == 0) {
            return false;
        }
        deliveredNanos = nowNanos;
        if (aerial == first) {
            firstDeliveredNanos = nowNanos;
            bench.mender.noteOwnPid(PacketKey.pid(key));
        }
        return true;
    }

    private void promote(Aerial aerial) {
        int itsWitness = aerial.witness;
        for (Aerial other : aerials) {
            if (other != aerial && itsWitness == 0) {
                other.flush(Stamp.NONE);
                other.witness = 0;
                other.cutter.reset();
            } else if (other == first) {
                other.witness = itsWitness;
            }
        }
        first = aerial;
        firstDeliveredNanos = context.nowNanos;
        aerial.witness = Witnesses.OWN;
        ProgramMap program = aerial.program();
        if (program != null) {
            listener.onProgram(program);
        }
    }

    void onSeenByBoth(Aerial other, long behindNanos) {
        if (first != null && other != first && aerials.contains(other)) {
            other.cutter.onLagSeen(first.cutter.lagNanos() + behindNanos, other.witness == 0);
            if (other.witness == 0) {
                enlist(other);
            }
        }
    }

    private void enlist(Aerial aerial) {
        int taken = 0;
        for (Aerial other : aerials) {
            taken |= other.witness;
        }
        aerial.witness = Integer.lowestOneBit(~taken) & AERIALS;
        context.count(Overflow.AERIALS, aerial.witness == 0 ? 1 : 0);
    }

    void onPcr(Aerial aerial, long stamp, long nowNanos) {
        if (aerial == first && Stamp.isExact(stamp)) {
            clock.pace(Stamp.ticks(stamp), nowNanos);
        }
    }

    /** Sends the first aerial's blocks round repair, and drops the others'; or ends that. */
    void setBypassed(boolean bypassed) {
        this.bypassed = bypassed;
        heldBack.clear();
        lastToAppend = first;
    }

    boolean isBypassed() {
        return bypassed;
    }

    void onBlock(Aerial aerial, Block block, boolean clean) {
        try {
            if (!bypassed) {
                admit(aerial, block, clean);
            } else if (aerial == first) {
                listener.onBypass(block);
            }
        } catch (RuntimeException | Error fault) {
            listener.onFault(fault, aerial == first && !bypassed ? block : null);
        }
    }

    private void admit(Aerial aerial, Block block, boolean clean) {
        Timeline timeline = bench.timeline;
        Mender mender = bench.mender;
        if (aerial == first) {
            listener.onFirstHand(block, clean);
        }
        Strip previous = aerial.previous;
        boolean continues = lastToAppend == null
                || (aerial == first
                        && aerial == lastToAppend
                        && timeline.mergedUntilTicks() <= aerial.previousEndTicks);
        boolean comesAfter =
                Stamp.isExact(block.strip.stamp(0)) && block.ticks >= timeline.endTicks() && timeline.endsOnExactPcr();
        Copy copy = continues || comesAfter ? null : withPrevious(aerial, block);
        previous.clear();
        previous.addAll(block.strip, 0, block.strip.size());
        aerial.previousTicks = block.ticks;
        aerial.previousEndTicks = block.endTicks;
        lastToAppend = copy == null ? aerial : lastToAppend;
        if (copy == null) {
            timeline.append(block);
            mender.reconsider(block.ticks, block.endTicks);
        } else if (aerial != first && first != null && first.cutter.isClockless() && aerial.cutter.isClockless()) {
            heldBack.add(copy);
        } else {
            mender.offer(copy);
            timeline.extendTo(block);
        }
        offerHeldBack();
        listener.onTimelineGrew();
    }

    private void offerHeldBack() {
        heldBack.offerDue(first == null ? Long.MIN_VALUE : first.cutter.horizonTicks());
    }

    private Copy withPrevious(Aerial aerial, Block block) {
        Strip strip = new Strip(aerial.previous.size() + block.strip.size() + 1);
        boolean near = aerial.previous.size() > 0 && block.ticks - aerial.previousTicks < ANCHORING_REACH_TICKS;
        strip.addAll(aerial.previous, 0, near ? aerial.previous.size() : 0);
        strip.addAll(block.strip, 0, block.strip.size());
        strip.addFence(Stamp.of(block.endTicks, block.endsOnExactPcr));
        Copy.Source source = aerial == first ? Copy.Source.FIRST_AERIAL : Copy.Source.OTHER_AERIAL;
        return new Copy(strip, near ? aerial.previousTicks : block.ticks, block.endTicks, block.program, source);
    }

    /** Cuts the blocks that no PCR has come to close. */
    void flushOld(long nowNanos) {
        for (int n = 0; n < aerials.size(); n++) {
            if (aerials.get(n).cutter.isDue(nowNanos)) {
                aerials.get(n).flush(Stamp.NONE);
            }
        }
        offerHeldBack();
    }

    /** How long no aerial has delivered. */
    long silenceNanos(long nowNanos) {
        return nowNanos - deliveredNanos;
    }

    /** From when on an aerial has packets that are not yet in the timeline; the largest time if none has. */
    long gatheringSinceTicks() {
        long ticks = Long.MAX_VALUE;
        for (Aerial aerial : aerials) {
            ticks = aerial.cutter.isEmpty() ? ticks : Math.min(ticks, aerial.cutter.openedTicks());
        }
        return ticks;
    }

    /** Whether some aerial has delivered up to the end of a block, so that it was not merely late. */
    boolean hasReached(Block block) {
        for (Aerial aerial : aerials) {
            if (aerial.cutter.horizonTicks() >= block.endTicks) {
                return true;
            }
        }
        return false;
    }

    /**
     * Whether every aerial has either delivered its copy of a block or missed its time. A block that one aerial cut
     * across a burst has packets from after it, and another aerial may yet bring what belongs before those.
     *
     * @param doubtedUntilTicks how far the copies reach whose place in the block is in doubt
     */
    boolean hasPassed(Block block, long doubtedUntilTicks, long nowNanos) {
        long endTicks = block.endTicks;
        if (aerials.size() > 1) {
            long reachTicks = Math.max(doubtedUntilTicks, Dating.latestTicks(block.strip));
            endTicks = Spans.clamp(
                    reachTicks,
                    endTicks + (block.endsOnExactPcr ? 0 : LOOSE_END_TICKS),
                    endTicks + ANCHORING_REACH_TICKS);
        }
        if (heldBack.reachBefore(endTicks)) {
            return false;
        }
        for (Aerial aerial : aerials) {
            long dueNanos = clock.arrivalNanos(endTicks) + aerial.cutter.lagNanos() + LATENESS_ALLOWED_NANOS;
            // One that fell silent a moment ago may be held up in the network, and is worth waiting for if there is a
            // hole.
            boolean awaited = nowNanos - dueNanos < 0
                    || (aerials.size() > 1
                            && !block.isWhole()
                            && aerial.reception.hasDeliveredWithin(context.maxDelayNanos, nowNanos));
            if (aerial.witness != 0 && aerial.cutter.horizonTicks() < endTicks && awaited) {
                return false;
            }
        }
        return true;
    }

    boolean isDamaged(long nowNanos) {
        return first == null
                || first.reception.wasDamagedLately(nowNanos)
                || !first.reception.hasDeliveredWithin(SILENCE_BEFORE_TAKEOVER_NANOS, nowNanos);
    }

    int gapsPer4096() {
        return first == null ? 0 : first.reception.gapsPer4096();
    }
}
