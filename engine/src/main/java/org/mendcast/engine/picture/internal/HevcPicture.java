package org.mendcast.engine.picture.internal;

/**
 * What all slice segments of an HEVC picture have in common (ITU-T H.265, table 7-1 and 7.4.7.1).
 *
 * @param order its order count, of which only the low bits are sent
 */
record HevcPicture(int nalType, int temporalId, int order, HevcRps rps, boolean temporalMvp) {
    static final int TRAIL_R = 1;
    static final int RADL_N = 6;
    static final int RADL_R = 7;
    static final int RASL_N = 8;
    static final int RASL_R = 9;
    static final int BLA_W_LP = 16;
    static final int BLA_W_RADL = 17;
    static final int IDR_W_RADL = 19;
    static final int IDR_N_LP = 20;
    static final int CRA = 21;

    HevcPicture(int nalType, int temporalId, int order) {
        this(nalType, temporalId, order, HevcRps.EMPTY, false);
    }

    boolean isIrap() {
        return nalType >= BLA_W_LP;
    }

    boolean isIdr() {
        return nalType == IDR_W_RADL || nalType == IDR_N_LP;
    }

    boolean isLeading() {
        return nalType >= RADL_N && nalType <= RASL_R;
    }

    /** It is shown before its key frame, and refers to pictures that were decoded before that. */
    boolean isSkippedLeading() {
        return nalType == RASL_N || nalType == RASL_R;
    }

    /** Whether any later picture, whatever its sub-layer, may refer to it. */
    boolean isBaseReference() {
        return temporalId == 0 && (isIrap() || nalType % 2 == 1);
    }

    HevcPicture with(HevcRps other, boolean otherTemporalMvp) {
        return new HevcPicture(nalType, temporalId, order, other, otherTemporalMvp);
    }
}
