package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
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

    private static final long SILENCE_BEFORE_TAKEOVER_NANOS = Spans.nanos(1_000);
    private static final long LATENESS_ALLOWED_NANOS = Spans.nanos(250);
    private static final long ANCHORING_REACH_TICKS = Spans.ticks(400);

    /** How far two aerials may differ about a time that no PCR gives. */
    private static final long LOOSE_END_TICKS = Spans.ticks(200);

    private static final long KINSHIP_REACH_TICKS = Spans.ticks(4_000);
    private static final int KINSHIP_SAMPLES = 64;

    /** In a stream without PCRs, one packet in so many is a sample. */
    private static final int SAMPLE_MASK = 127;

    /** Hears what comes in. */
    interface Listener {
        void onProgram(ProgramMap program);

        /** A block of the first aerial, before any repair. */
        void onFirstHand(Block block, boolean clean);

        void onTimelineGrew();
    }

    private final Context context;
    private final BroadcastClock clock;
    private final Timeline timeline;
    private final Mender mender;
    private final Repeats repeats;
    private final Listener listener;
    private final List<Aerial> aerials = new ArrayList<>();
    private final Map<Aerial, long[]> samplesOfStrangers = new HashMap<>();
    private @Nullable Aerial first;
    private @Nullable Aerial lastToAppend;
    private long deliveredNanos;
    private long firstDeliveredNanos;

    Intake(
            Context context,
            BroadcastClock clock,
            Timeline timeline,
            Mender mender,
            Repeats repeats,
            Listener listener) {
        this.context = context;
        this.clock = clock;
        this.timeline = timeline;
        this.mender = mender;
        this.repeats = repeats;
        this.listener = listener;
    }

    Aerial add(int programNumber) {
        Aerial aerial = new Aerial(context, this, clock, repeats, programNumber);
        aerials.add(aerial);
        return aerial;
    }

    void remove(Aerial aerial) {
        aerials.remove(aerial);
        samplesOfStrangers.remove(aerial);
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
    boolean admits(Aerial aerial, long key, boolean isPcr, long nowNanos) {
        if (aerial != first) {
            if (first == null || nowNanos - firstDeliveredNanos > SILENCE_BEFORE_TAKEOVER_NANOS) {
                promote(aerial);
            } else if (aerial.witness == 0 && (isPcr || (PacketKey.fingerprint(key) & SAMPLE_MASK) == 0)) {
                testKinship(aerial, key);
            }
        }
        if (aerial.witness == 0) {
            return false;
        }
        deliveredNanos = nowNanos;
        if (aerial == first) {
            firstDeliveredNanos = nowNanos;
            mender.noteOwnPid(PacketKey.pid(key));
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
        samplesOfStrangers.remove(aerial);
        ProgramMap program = aerial.program();
        if (program != null) {
            listener.onProgram(program);
        }
    }

    /** Samples are kept, because the aerial may run ahead of the first. */
    private void testKinship(Aerial aerial, long key) {
        if (!repeats.isDistinctive(key)) {
            return;
        }
        long[] samples = samplesOfStrangers.computeIfAbsent(aerial, unused -> new long[KINSHIP_SAMPLES]);
        System.arraycopy(samples, 0, samples, 1, KINSHIP_SAMPLES - 1);
        samples[0] = key;
        long[] sorted = samples.clone();
        Arrays.sort(sorted);
        for (Block block : timeline.between(timeline.endTicks() - KINSHIP_REACH_TICKS, Long.MAX_VALUE)) {
            for (int i = 0; i < (block.strip.isFence(0) ? block.strip.size() : 1); i++) {
                if (Arrays.binarySearch(sorted, block.strip.key(i)) >= 0) {
                    enlist(aerial);
                    return;
                }
            }
        }
    }

    private void enlist(Aerial aerial) {
        int taken = 0;
        for (Aerial other : aerials) {
            taken |= other.witness;
        }
        aerial.witness = Integer.lowestOneBit(~taken) & (1 << AERIAL_BITS) - 1;
        context.count(Overflow.AERIALS, aerial.witness == 0 ? 1 : 0);
        samplesOfStrangers.remove(aerial);
    }

    void onPcr(Aerial aerial, long ticks, long nowNanos) {
        if (aerial == first) {
            clock.pace(ticks, nowNanos);
        }
    }

    void onBlock(Aerial aerial, Block block, boolean clean) {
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
        } else {
            mender.offer(copy);
            timeline.extendTo(block);
        }
        listener.onTimelineGrew();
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
                    reachTicks, endTicks + (block.endsOnExactPcr ? 0 : LOOSE_END_TICKS), endTicks + ANCHORING_REACH_TICKS);
        }
        for (Aerial aerial : aerials) {
            long dueNanos = clock.arrivalNanos(endTicks) + aerial.cutter.lagNanos() + LATENESS_ALLOWED_NANOS;
            if (aerial.witness != 0 && aerial.cutter.horizonTicks() < endTicks && nowNanos - dueNanos < 0) {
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
