package org.mendcast.engine.repair;

import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.psi.ProgramMap;

/**
 * A program's packets from one PCR to the next, and how far their repair has come. Its first entry has its stamp,
 * and is a fence where no PCR is at hand. Sets of helpers are masks of their witness bits.
 */
final class Block {
    /** With this many answers a packet that only one receiver has is taken on that one's word. */
    private static final int ANSWERS_THAT_SUFFICE = 6;

    /** Only a receiver that lost none of a run of padding can tell its length, and in a storm few do. */
    private static final int ANSWERS_THAT_SUFFICE_FOR_PADDING = 14;

    final Strip strip;
    final ProgramMap program;
    final long arrivalNanos;
    long ticks;
    long endTicks;
    boolean endsOnExactPcr;

    /** Helpers whose copy has been merged or found equal. */
    int answered;

    /** Helpers whose digest was equal. */
    int agreed;

    /** Helpers that could not send what they were asked for. */
    int lacking;

    /** Whether helpers have been asked again, for what their own helpers gave them. */
    boolean askedAgain;

    /** A counter gap begins here, ends here or spans the block. */
    boolean gapped;

    /** Something is known to come after it, so that its end is not simply where the signal stopped. */
    boolean followed;

    /** Some packet has a single witness, or that nothing lies between two packets or after the last has. */
    boolean unconfirmed;

    /** No other receiver is known to have had the whole of some run of padding. */
    boolean paddingUnmeasured;

    /** It lasts longer than blocks do, so a PCR may be lost that no counter counts. */
    boolean overlong;

    /** The multiplex showed damage while it came in. */
    boolean suspect;

    /** The vote on some packet is tied. */
    boolean contested;

    /** Some copy has packets for it whose place is not proven. */
    boolean inDoubt;

    /** How many packets are known by their keys alone. */
    int wantedCount;

    /** Nobody who can be reached is known to have some wanted packet. */
    boolean orphaned;

    Block(Strip strip, ProgramMap program, long arrivalNanos) {
        this.strip = strip;
        this.program = program;
        this.arrivalNanos = arrivalNanos;
    }

    /** The time of an entry, if the block's packets came at an even rate. */
    long ticksAt(int index) {
        return ticks + (endTicks - ticks) * index / strip.size();
    }

    boolean isEmpty() {
        return strip.size() == 1 && strip.isFence(0);
    }

    /** Whether every receiver cuts this block at the same two packets. */
    boolean liesBetweenExactPcrs() {
        return endsOnExactPcr && Stamp.isExact(strip.stamp(0));
    }

    /** Whether packets may be missing of which not even the keys are known. */
    boolean hasHole() {
        return gapped || !followed || (isEmpty() && answered == 0);
    }

    boolean isWhole() {
        return !hasHole() && wantedCount == 0 && !contested;
    }

    /**
     * Whether another copy could still show damage that left no trace.
     *
     * @param outshone the helpers that may have lost the very same packets
     */
    boolean lacksWitnesses(int outshone) {
        int answers = Integer.bitCount(answered);
        return answers < (liesBetweenExactPcrs() ? 1 : 2)
                || ((unconfirmed || overlong || (answered & ~outshone) == 0) && answers < ANSWERS_THAT_SUFFICE)
                || (paddingUnmeasured && answers < ANSWERS_THAT_SUFFICE_FOR_PADDING);
    }

    /** Notes what its packets' witnesses say. */
    void countVotes() {
        unconfirmed = isEmpty() || !Witnesses.confirm(witnessesOfEnd());
        contested = false;
        wantedCount = 0;
        for (int i = strip.isFence(0) ? 1 : 0; i < strip.size(); i++) {
            unconfirmed |= !Witnesses.confirm(strip.witnessesOfLink(i));
            boolean outvoted = strip.rivals(i) != null && Ballot.winner(strip, i) != null;
            wantedCount += outvoted || !strip.isHeld(i) ? 1 : 0;
            contested |= strip.rivals(i) != null && !outvoted && Ballot.isContested(strip, i);
        }
        paddingUnmeasured = hasUnmeasuredPadding();
    }

    /**
     * Those who had the last packet and nothing more. A helper may have listed that packet only as the end of an answer
     * about an earlier block, and then says nothing of what follows it.
     */
    private int witnessesOfEnd() {
        int last = strip.size() - 1;
        int vouched = (strip.holders(last) & answered) != 0 ? Witnesses.VOUCHED : 0;
        return strip.witnesses(last) & (Intake.AERIALS | answered | vouched);
    }

    private boolean hasUnmeasuredPadding() {
        int throughout = 0;
        for (int i = 1; i < strip.size(); i++) {
            boolean continuesRun = PacketKey.isFiller(strip.key(i - 1));
            if (continuesRun || PacketKey.isFiller(strip.key(i))) {
                throughout = (continuesRun ? throughout : strip.witnesses(i - 1)) & strip.witnesses(i);
                if (Witnesses.count(throughout & ~Witnesses.OWN) == 0 && !strip.isFence(i - 1)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** A sum, because the order across PIDs is a guess around a repair; with the length, which fixes the last PCR. */
    int digest() {
        long sum = PacketKey.fold(1, endTicks - ticks);
        for (int i = 0; i < strip.size(); i++) {
            sum += PacketKey.fold(0, strip.key(i));
        }
        return (int) sum;
    }
}
