package org.mendcast.engine.failover.internal;

/**
 * What a sample of a source's backlog has in common with what was shown.
 *
 * @param sameEncoding it has the coded bytes that are being shown
 * @param position of its packet that was shown last; its end if there is none
 * @param lagNanos how much later it had that packet
 */
record Overlap(boolean sameEncoding, long position, long lagNanos) {
    /** Different encoders may write the odd header alike. */
    static final int LEAST_MATCHES = 6;

    private static final int SAMPLED_PACKETS = 2_048;

    static Overlap of(Backlog source, ShownContent shown) {
        shown.index();
        long stride = 1 + (source.end() - source.start()) / SAMPLED_PACKETS;
        long next = source.start();
        long latestShown = ShownContent.NOT_SHOWN;
        long position = source.end();
        long arrivalNanos = 0;
        int matches = 0;
        for (Backlog.Block block : source.from(next)) {
            for (; next < block.end(); next += stride) {
                long found = shown.find(block, next);
                if (found > latestShown) {
                    latestShown = found;
                    position = next;
                    arrivalNanos = block.arrivalNanos();
                    matches += shown.isCurrent(found) ? 1 : 0;
                }
            }
        }
        boolean same = matches >= LEAST_MATCHES;
        return new Overlap(same, position, same ? arrivalNanos - shown.arrivalNanos(latestShown) : 0);
    }
}
