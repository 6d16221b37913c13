package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.util.List;
import org.mendcast.engine.merge.PacketKey;

/**
 * Two reels whose holes overlap, so that each has packets which the other lacks before they meet again. Mostly the
 * counters of one, the host, show a single hole there, and all of the guest's packets belong in it: any other order
 * would take a loss that left no trace.
 *
 * @param hostEnd the host's index of the packet at which they meet
 */
record Overlap(List<Cursor> all, Cursor host, long hostEnd, Cursor guest, long guestEnd) {
    private static final int MOST_UNHASHED_SEARCHES = 8;

    /** Mostly one of the two meets the other soon. If not, the search was probably too short for a plain hole. */
    private static final int MOST_PACKETS_BEFORE_MEETING = 48;

    /** Makes one of two moving reels wait for the other. Returns false if it is not plain which. */
    static boolean order(List<Cursor> all, Cursor one, Cursor other) {
        for (int n = 0; ; n++) {
            Cursor near = n % 2 == 0 ? one : other;
            Cursor far = n % 2 == 0 ? other : one;
            long index = near.head + n / 2;
            boolean isLastTry = near.horizon - near.head >= Cursor.MOST_SEARCHED_PACKETS;
            if (index == near.horizon || (n / 2 == MOST_PACKETS_BEFORE_MEETING && !isLastTry)) {
                return false;
            }
            if (n == MOST_UNHASHED_SEARCHES) {
                one.hashAhead();
                other.hashAhead();
            }
            long twin = near.bothCompare(index, far) ? near.findTwin(index, far) : NOWHERE;
            if (twin != NOWHERE && near.isTelling(index)) {
                Overlap overlap = new Overlap(all, near, index, far, twin);
                return index > near.head
                        && near.isBelievable(index, far, twin)
                        && overlap.isDisjoint()
                        && (overlap.order() || new Overlap(all, far, twin, near, index).order());
            }
        }
    }

    /** Padding that both have may be the same padding, and PCRs on both sides know better than counters. */
    private boolean isDisjoint() {
        boolean hasPcr = false;
        for (long at = host.head; at < hostEnd; at++) {
            long glance = host.glances.get(at);
            if (host.bothCompare(at, guest) && guest.glances.contains(glance, guest.head, guestEnd)) {
                return false;
            }
            hasPcr |= PacketKey.hasPcr(glance);
        }
        for (long at = guest.head; hasPcr && at < guestEnd; at++) {
            if (PacketKey.hasPcr(guest.glances.get(at))) {
                return false;
            }
        }
        return true;
    }

    private boolean order() {
        long earliest = host.head;
        long latest = hostEnd;
        for (long at = host.head; at < hostEnd && earliest <= latest; at++) {
            long glance = host.glances.get(at);
            int pid = PacketKey.pid(glance);
            if (!host.bothCompare(at, guest)) {
                continue;
            }
            if (!PacketKey.hasPayload(glance)) {
                return false;
            }
            long before = host.glances.lastOf(pid, at);
            if (before < host.head && guest.glances.firstOf(pid, guest.head, guestEnd) != NOWHERE) {
                long afterHole = findOnlyHole(pid, before);
                long beforeHole = afterHole == NOWHERE ? NOWHERE : host.glances.lastOf(pid, afterHole);
                if (afterHole == NOWHERE || !guestAgrees(pid, beforeHole >= host.head, afterHole < hostEnd)) {
                    return false;
                }
                earliest = Math.max(earliest, beforeHole + 1);
                latest = Math.min(latest, afterHole);
            }
        }
        return earliest <= latest
                && (earliest > host.head ? putFirst(host, earliest, guest) : putFirst(guest, guestEnd, host));
    }

    /** Returns false if a reel that waits for the second shows that some of the first's packets come later. */
    private boolean putFirst(Cursor first, long toIndex, Cursor second) {
        for (Cursor third : all) {
            if (third != second && third.foremost() == second) {
                for (long at = first.head; at < toIndex; at++) {
                    long glance = first.glances.get(at);
                    if (!PacketKey.isFiller(glance) && third.glances.contains(glance, third.head, third.horizon)) {
                        return false;
                    }
                }
            }
        }
        second.guess(first, toIndex);
        return true;
    }

    /** The host's packet after the one counter gap of a PID between an index and the meeting, if there is just one. */
    private long findOnlyHole(int pid, long fromIndex) {
        long found = NOWHERE;
        for (long at = fromIndex, after; at < hostEnd; at = after) {
            after = at == NOWHERE ? NOWHERE : host.glances.firstOf(pid, at + 1, host.horizon);
            if (after == NOWHERE || (found != NOWHERE && host.glances.showsGap(at, after))) {
                return NOWHERE;
            }
            found = host.glances.showsGap(at, after) ? after : found;
        }
        return found;
    }

    /** Whether the guest's counters show a loss on each side on which the host has packets of a PID. */
    private boolean guestAgrees(int pid, boolean lostBefore, boolean lostAfter) {
        Glances glances = guest.glances;
        long first = glances.firstOf(pid, guest.head, guestEnd);
        long last = glances.lastOf(pid, guestEnd);
        return PacketKey.hasPayload(glances.get(first))
                && PacketKey.hasPayload(glances.get(last))
                && (!lostBefore || guestShowsGap(glances.lastOf(pid, first), first))
                && (!lostAfter || guestShowsGap(last, glances.firstOf(pid, guestEnd, guest.horizon)));
    }

    private boolean guestShowsGap(long before, long after) {
        return before != NOWHERE && after != NOWHERE && guest.glances.showsGap(before, after);
    }
}
