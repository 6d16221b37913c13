package org.mendcast.engine.repair.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.Clock90kHz;

/** Packs a listing against a survey: runs that the asker has cost two bytes, and other packets four or so each. */
public final class ListingWriter {
    /** The upper two bits of an operation; the lower six are its count less one. */
    static final int SAME_PID = 0;

    static final int OTHER_PID = 1;
    static final int SPELLED = 2;
    static final int COPY = 3;
    static final int LONGEST_RUN = 64;
    static final int LONGEST_GRADE_RUN = 32;

    static final int GUESS = 0;
    static final int LOOSE_PCR = 1;
    static final int EXACT_PCR = 2;

    /** An exact PCR that has moved on from the one before by as much as the time. */
    static final int NEXT_PCR = 3;

    private static final int MOST_BYTES_PER_ENTRY = 9;
    private static final int MOST_BYTES_PER_TIME = 11;

    private final Listing listing;
    private final ByteBuffer out;
    private final KeyPredictor predictor = new KeyPredictor();
    private int written;

    private ListingWriter(Listing listing) {
        this.listing = listing;
        out = ByteBuffer.allocate(
                16 + listing.size * MOST_BYTES_PER_ENTRY + listing.times.size() * MOST_BYTES_PER_TIME);
    }

    public static byte[] write(Listing listing, Message.Survey survey) {
        ListingWriter writer = new ListingWriter(listing);
        writer.out.putShort((short) listing.size).putInt(listing.check());
        writer.writeKeys(survey);
        writer.writeGrades();
        writer.writeTimes();
        return Arrays.copyOf(writer.out.array(), writer.out.position());
    }

    private void writeKeys(Message.Survey survey) {
        Chunks own = new Chunks(listing.keys, listing.size, survey.id());
        int[] chunks = survey.chunks();
        int nextChunk = 0;
        int copyAt = -1;
        for (int n = 0; n < chunks.length; n++) {
            int at = own.find(chunks[n], written);
            int length = Chunks.length(chunks[n]);
            // Padding matches further on too, and to jump there would pass over all that the asker has in between.
            if (at < 0 || (at > written && isAllFiller(at, length))) {
                continue;
            }
            if (at == written && n == nextChunk && copyAt >= 0 && (out.get(copyAt) & 0x3F) < LONGEST_RUN - 1) {
                out.put(copyAt, (byte) (out.get(copyAt) + 1));
            } else {
                writeLiterals(at);
                copyAt = out.position();
                putSmall(out.put((byte) (COPY << 6)), n - nextChunk);
            }
            while (written < at + length) {
                predictor.see(listing.keys[written++]);
            }
            nextChunk = n + 1;
        }
        writeLiterals(listing.size);
    }

    private boolean isAllFiller(int from, int length) {
        for (int i = from; i < from + length; i++) {
            if (!PacketKey.isFiller(listing.keys[i])) {
                return false;
            }
        }
        return true;
    }

    private void writeLiterals(int end) {
        while (written < end) {
            int descriptor = PacketKey.descriptor(listing.keys[written]);
            int kind = descriptor == predictor.ofSamePid()
                    ? SAME_PID
                    : descriptor == predictor.ofOtherPid() ? OTHER_PID : SPELLED;
            int operationAt = out.position();
            out.put((byte) 0);
            if (kind == SPELLED) {
                out.put((byte) (descriptor >> 16)).putShort((short) descriptor);
            }
            int count = 0;
            do {
                out.putInt(PacketKey.fingerprint(listing.keys[written]));
                predictor.see(listing.keys[written++]);
            } while (++count < LONGEST_RUN
                    && written < end
                    && PacketKey.descriptor(listing.keys[written]) == predictor.ofSamePid());
            out.put(operationAt, (byte) (kind << 6 | count - 1));
        }
    }

    private void writeGrades() {
        for (int from = 0, to; from < listing.size; from = to) {
            to = from + 1;
            while (to < listing.size && to - from < LONGEST_GRADE_RUN && listing.grades[to] == listing.grades[from]) {
                to++;
            }
            out.put((byte) (listing.grades[from] << 5 | to - from - 1));
        }
    }

    private void writeTimes() {
        Listing.Time previous = null;
        for (Listing.Time time : listing.times) {
            if (previous != null && follows(time, previous)) {
                out.putShort((short) (NEXT_PCR << 14 | time.index()))
                        .putShort((short) (time.ticks() - previous.ticks()));
                previous = time;
                continue;
            }
            previous = time.exact() ? time : previous;
            int kind = time.pcr90kHz() == Listing.Time.NO_PCR ? GUESS : time.exact() ? EXACT_PCR : LOOSE_PCR;
            out.putShort((short) (kind << 14 | time.index())).putInt(time.ticks());
            if (kind != GUESS) {
                out.put((byte) (time.pcr90kHz() >> 32)).putInt((int) time.pcr90kHz());
            }
        }
    }

    private static boolean follows(Listing.Time time, Listing.Time previous) {
        int step = time.ticks() - previous.ticks();
        return time.exact() && step >>> 16 == 0 && time.pcr90kHz() == Clock90kHz.wrap(previous.pcr90kHz() + step);
    }

    /** One byte below 128, otherwise two with the top bit set. */
    private static void putSmall(ByteBuffer out, int value) {
        if (value < 0x80) {
            out.put((byte) value);
        } else {
            out.putShort((short) (0x8000 | value));
        }
    }
}
