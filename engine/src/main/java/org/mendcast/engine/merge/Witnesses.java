package org.mendcast.engine.merge;

/** Sets of receivers, one bit each. A witness of a packet took it off the air itself; a repaired copy is none. */
public final class Witnesses {
    public static final int MOST = 31;

    /** The household's own aerial, or the first recording. */
    public static final int OWN = 1;

    /** Not a receiver and no vote: a helper that passed the packet on says that it had two witnesses for it. */
    public static final int VOUCHED = 1 << MOST;

    private Witnesses() {}

    public static int count(int witnesses) {
        return Integer.bitCount(witnesses & ~VOUCHED);
    }

    /** The witnesses that had two packets in a row. A helper vouches for a packet together with its link backward. */
    static int ofLink(int ofEarlier, int ofLater) {
        return ofLater & (ofEarlier | VOUCHED);
    }

    /** Whether two receivers saw the same bytes, which unflagged damage does not bring about. */
    public static boolean confirm(int witnesses) {
        return (witnesses & VOUCHED) != 0 || count(witnesses) >= 2;
    }
}
