package org.mendcast.engine.repair.wire;

import java.util.List;

/** What members say to each other about one service. All times are on the clock of the member that has the packets. */
@SuppressWarnings("ArrayRecordComponent") // read once, and never compared or kept
public sealed interface Message {
    /**
     * Shows that the sender receives the service, and says what it offers and wants.
     *
     * @param watching it has a viewer, and would like to be lent the service
     * @param needy its reception is damaged, so that an idle tuner is worth tuning
     * @param dark its aerials deliver nothing now
     * @param serving it has accepted the recipient's marks, and will answer
     * @param wantsReply it has not yet heard that the recipient is serving
     * @param digestIntervalMillis how often it wants digests; 0 for never
     * @param gapsPer4096 counter gaps in 4,096 packets from its aerial, at most 255
     * @param circle 16 bits that are equal for two members whose helpers are each other and the same others
     * @param wantsStandby no member receives the service, and the recipient is asked to keep an idle tuner on it
     */
    record Beacon(
            boolean watching,
            boolean needy,
            boolean dark,
            boolean serving,
            boolean wantsReply,
            int digestIntervalMillis,
            int gapsPer4096,
            int circle,
            List<Mark> marks,
            boolean wantsStandby)
            implements Message {
        static final int MOST_MARKS = 8;
        public static final int MOST_GAPS = 255;

        /** One that asks nobody to stand by. */
        public Beacon(
                boolean watching,
                boolean needy,
                boolean dark,
                boolean serving,
                boolean wantsReply,
                int digestIntervalMillis,
                int gapsPer4096,
                int circle,
                List<Mark> marks) {
            this(watching, needy, dark, serving, wantsReply, digestIntervalMillis, gapsPer4096, circle, marks, false);
        }
    }

    /** A packet that the sender took off the air, hashed with the sender's identity, and the time of its block. */
    record Mark(int hash, int ticks) {}

    /** The digests of those blocks that reached the sender's aerial with no sign of damage, up to a time. */
    record Digests(int throughTicks, int[] digests) implements Message {
        public static final int MOST = 256;
    }

    /**
     * Asks what the helper has of a stretch of time, and describes what the asker has as {@link Chunks}.
     *
     * @param patienceMillis how long the helper may wait for its own repair of the stretch
     */
    record Survey(int id, int fromTicks, int toTicks, int patienceMillis, int[] chunks) implements Message {
        public static final int MOST_CHUNKS = 280;
    }

    /**
     * One part of the {@link Listing} that answers a survey.
     *
     * @param heldMillis how long the survey waited at the helper, which is no part of the round trip
     */
    record Sketch(int id, int part, int parts, int heldMillis, byte[] bytes) implements Message {
        static final int MOST_PARTS = 32;
        public static final int MOST_BYTES = 1136;
    }

    /**
     * Asks for packets by name, or for Reed-Solomon shares of them. With no names it only measures the round trip.
     *
     * @param shareCount 0 for the packets themselves
     */
    record Fetch(int id, int fromTicks, int toTicks, int firstShare, int shareCount, int[] names) implements Message {
        public static final int MOST_NAMES = 64;
        public static final int MOST_SHARES = 192;
    }

    /**
     * Part of the answer to a fetch: packets, or shares with consecutive indexes.
     *
     * @param lacking the helper does not have all that was named
     * @param firstShare {@link #PLAIN} if these are packets
     */
    record Packets(int id, boolean last, boolean lacking, int firstShare, byte[] bytes) implements Message {
        public static final int MOST = 6;
        public static final int PLAIN = 255;
    }

    /** The sender has closed the service. */
    record Bye() implements Message {}
}
