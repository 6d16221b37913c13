package org.mendcast.engine.sim.air;

/** Something that real broadcasts do. Those that are events happen at 6 s and every 6 s after. */
public enum Quirk {
    /** The 33-bit clock starts 6 s short of its wrap. */
    PCR_WRAP,
    /** With no signal, the clock jumps an hour ahead, and next time a second back over values it has used. */
    PCR_JUMPS,
    /** The clock and every continuity counter jump, and discontinuity_indicator says so. */
    DISCONTINUITIES,
    /** The same PCR values come round every half second. */
    LOOPING_PCR,
    /** Every PCR has the same value. */
    FROZEN_PCR,
    /** The program has no PCR at all. */
    NO_PCR,
    /** PCRs travel in adaptation-only packets on a PID of their own. */
    OWN_PCR_PID,
    /** A second audio stream comes and goes. */
    PMT_CHANGES,
    /** Every stream moves to another PID. */
    PID_CHANGES,
    /** Payloads are noise under alternating keys, and an ECM stream repeats one message per key. */
    SCRAMBLED,
    /** Three seconds of nothing but filler and silence. */
    LONG_PADDING,
    /** A 1.5 s advert runs twice in a row with the same payloads and counters; only time stamps differ. */
    REPEATED_ADVERT,
    /** One packet in 200 is sent twice, as ISO/IEC 13818-1, 2.4.3.3 allows. */
    LEGAL_DUPLICATES
}
