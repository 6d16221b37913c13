package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.merge.Witnesses;

/** A channel's partners, and which of them can help now. */
final class Partners {
    private static final int HELPER_BITS = ~Witnesses.VOUCHED & -1 << Intake.AERIAL_BITS;
    private static final int FAR_WORSE_TIMES = 4;

    private final Context context;
    private final Map<PeerId, Partner> partners = new LinkedHashMap<>();
    private final List<Partner> enlisted = new ArrayList<>();
    private final List<Partner> helpers = new ArrayList<>();
    private int helperBits;
    private int outshoneBits;
    private int lastGivenBit = 1;

    Partners(Context context) {
        this.context = context;
    }

    Partner of(Peer peer) {
        return partners.computeIfAbsent(peer.id, unused -> new Partner(peer, context.nowNanos));
    }

    @Nullable
    Partner find(PeerId id) {
        return partners.get(id);
    }

    Collection<Partner> all() {
        return partners.values();
    }

    void remove(PeerId id) {
        Partner partner = partners.remove(id);
        if (partner != null) {
            enlisted.remove(partner);
            partner.bit = 0;
            refresh(context.nowNanos);
        }
    }

    void clear() {
        partners.clear();
        enlisted.clear();
        refresh(context.nowNanos);
    }

    /** Gives a partner a witness bit. Bits go round, so that one is not reused while blocks still bear it. */
    void enlist(Partner partner) {
        if (partner.bit != 0) {
            return;
        }
        int free = HELPER_BITS;
        for (Partner other : enlisted) {
            free &= ~other.bit;
        }
        int later = free & -(lastGivenBit << 1);
        partner.bit = Integer.lowestOneBit(later != 0 ? later : free);
        if (partner.bit == 0) {
            context.count(Overflow.HELPERS, 1);
        } else {
            lastGivenBit = partner.bit;
            enlisted.add(partner);
        }
    }

    void refresh(long nowNanos) {
        helpers.clear();
        helperBits = 0;
        int fewestGaps = Integer.MAX_VALUE;
        for (Partner partner : enlisted) {
            if (partner.isHelper(nowNanos)) {
                helpers.add(partner);
                helperBits |= partner.bit;
                fewestGaps = Math.min(fewestGaps, partner.gapsPer4096());
            }
        }
        outshoneBits = 0;
        for (Partner helper : helpers) {
            boolean farWorse = helper.gapsPer4096() > FAR_WORSE_TIMES * (fewestGaps + 2);
            outshoneBits |= farWorse && !helper.isLastResort() ? helper.bit : 0;
        }
    }

    /** The helpers whose reception is so much worse than the best's that they may share this household's fade. */
    int outshoneBits() {
        return outshoneBits;
    }

    /** As of the last {@link #refresh}. */
    List<Partner> helpers() {
        return helpers;
    }

    int helperBits() {
        return helperBits;
    }

    /** Equal for two households that have the same members to draw on. */
    int circle() {
        long sum = context.links.self().bits();
        for (Partner helper : helpers) {
            sum += helper.peer.id.bits();
        }
        return (int) sum & 0xFFFF;
    }

    /** How long a request to one of the better helpers is given. */
    long typicalTimeoutNanos() {
        long least = Long.MAX_VALUE;
        long sum = 0;
        for (Partner helper : helpers) {
            least = Math.min(least, helper.peer.timeoutNanos());
            sum += helper.peer.timeoutNanos();
        }
        return helpers.isEmpty() ? 1 : (least + sum / helpers.size()) / 2;
    }

    long leastLagNanos() {
        long least = helpers.isEmpty() ? 0 : Long.MAX_VALUE;
        for (Partner helper : helpers) {
            least = Math.min(least, helper.lagNanos());
        }
        return least;
    }

    /** A cost, from 0 to 1, that spreads requests evenly: the helper's share of the recent ones. */
    double loadShare(Partner helper, long nowNanos) {
        double total = 1;
        for (Partner other : helpers) {
            total += other.peer.loadPackets(nowNanos);
        }
        return helper.peer.loadPackets(nowNanos) / total;
    }

    void onOutvoted(int witnesses, long nowNanos) {
        for (Partner partner : enlisted) {
            if ((partner.bit & witnesses) != 0) {
                partner.peer.onOutvoted(nowNanos);
            }
        }
    }
}
