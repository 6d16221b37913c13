package org.mendcast.engine.repair;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Rival;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/** Hands released blocks to the output, and keeps the score. */
final class Outlet {
    private final ChannelOutput output;
    private final Partners partners;
    private final Continuity delivered;
    private @Nullable ProgramMap program;

    private long releasedPackets;
    private long repairedPackets;
    private long unrepairedPackets;
    private long mendedGlitches;
    private long visibleGlitches;
    private boolean inGlitch;
    private boolean glitchIsVisible;
    private long delayNanos;
    private long deliveredTicks = Long.MIN_VALUE;

    Outlet(Context context, ChannelOutput output, Partners partners) {
        this.output = output;
        this.partners = partners;
        delivered = new Continuity(context);
    }

    void announce(ProgramMap map) {
        if (!map.equals(program)) {
            program = map;
            output.onProgram(map);
        }
    }

    /** Where the last block with packets ended. */
    long deliveredTicks() {
        return deliveredTicks;
    }

    /** Returns whether the counters run on unbroken through the block. */
    boolean deliver(Block block, long nowNanos) {
        Strip strip = block.strip;
        int count = 0;
        int repaired = 0;
        int missing = 0;
        boolean untouched = true;
        int first = strip.isFence(0) ? 1 : 0;
        for (int i = first; i < strip.size(); i++) {
            if (strip.rivals(i) != null) {
                countLosers(strip, i, nowNanos);
            }
            if (Ballot.isFit(strip, i)) {
                untouched = untouched
                        && count == i - first
                        && strip.offset(i) == count * TsPacket.SIZE
                        && strip.buffer(i) == strip.buffer(first);
                count++;
                repaired += (strip.witnesses(i) & Witnesses.OWN) == 0 ? 1 : 0;
                missing += delivered.step(strip.key(i), 0);
            }
        }
        if (count > 0) {
            deliveredTicks = block.endTicks;
            score(count, repaired, missing);
            delayNanos += (nowNanos - block.arrivalNanos - delayNanos) / 16;
            announce(block.program);
            untouched = untouched && strip.buffer(first).length == count * TsPacket.SIZE;
            output.onBlock(untouched ? strip.buffer(first) : assemble(strip, count), block.arrivalNanos, nowNanos);
        }
        return missing == 0;
    }

    /** The strip is pointed at the new array, so that the cache does not keep the pieces alive as well. */
    private static byte[] assemble(Strip strip, int count) {
        byte[] packets = new byte[count * TsPacket.SIZE];
        for (int i = 0, offset = 0; i < strip.size(); i++) {
            if (Ballot.isFit(strip, i)) {
                strip.copyBytes(i, packets, offset);
                strip.setBytes(i, packets, offset);
                offset += TsPacket.SIZE;
            }
        }
        return packets;
    }

    private void countLosers(Strip strip, int index, long nowNanos) {
        int votes = Witnesses.count(strip.witnesses(index));
        for (Rival rival = strip.rivals(index); rival != null; rival = rival.next()) {
            if (votes >= 2 && votes > Witnesses.count(rival.witnesses())) {
                partners.onOutvoted(rival.witnesses() & ~strip.witnesses(index), nowNanos);
            }
        }
    }

    /** A glitch counts as visible at its first hole, and as mended when it ends without one. */
    private void score(int count, int repaired, int missing) {
        releasedPackets += count;
        repairedPackets += repaired;
        unrepairedPackets += missing;
        boolean damaged = repaired + missing > 0;
        if (damaged && !inGlitch) {
            glitchIsVisible = false;
        } else if (!damaged && inGlitch && !glitchIsVisible) {
            mendedGlitches++;
        }
        if (missing > 0 && !glitchIsVisible) {
            glitchIsVisible = true;
            visibleGlitches++;
        }
        inGlitch = damaged;
    }

    ChannelReport report(List<PeerId> helpers) {
        return new ChannelReport(
                releasedPackets,
                repairedPackets + unrepairedPackets,
                repairedPackets,
                unrepairedPackets,
                mendedGlitches,
                visibleGlitches,
                delayNanos,
                helpers);
    }
}
