package org.mendcast.engine.repair.wire;

import static org.mendcast.engine.repair.wire.Messages.require;
import static org.mendcast.engine.repair.wire.Messages.u16;
import static org.mendcast.engine.repair.wire.Messages.u8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.Clock90kHz;

/** Unpacks what {@link ListingWriter} packed. */
public final class ListingReader {
    private final Listing listing = new Listing();
    private final KeyPredictor predictor = new KeyPredictor();
    private final ByteBuffer in;

    private ListingReader(byte[] bytes) {
        in = ByteBuffer.wrap(bytes);
    }

    /** @param ownKeys the keys that the survey's chunks described */
    public static Listing read(byte[] bytes, long[] ownKeys, int[] chunks) throws MalformedMessageException {
        ListingReader reader = new ListingReader(bytes);
        try {
            int size = u16(reader.in);
            int check = reader.in.getInt();
            require(size <= Listing.MOST_ENTRIES, "too many entries");
            reader.readKeys(size, ownKeys, chunks);
            require(reader.listing.size == size && reader.listing.check() == check, "a chunk matched falsely");
            reader.readGrades();
            reader.readTimes();
            return reader.listing;
        } catch (BufferUnderflowException e) {
            throw new MalformedMessageException("cut short");
        }
    }

    private void readKeys(int size, long[] ownKeys, int[] chunks) throws MalformedMessageException {
        int nextChunk = 0;
        int nextKey = 0;
        while (listing.size < size) {
            int operation = u8(in);
            int count = (operation & 0x3F) + 1;
            if (operation >> 6 != ListingWriter.COPY) {
                readLiterals(operation >> 6, count);
                continue;
            }
            int skip = u8(in);
            int first = nextChunk + (skip < 0x80 ? skip : (skip & 0x7F) << 8 | u8(in));
            require(first + count <= chunks.length, "no such chunk");
            for (; nextChunk < first + count; nextChunk++) {
                int end = nextKey + Chunks.length(chunks[nextChunk]);
                for (int i = nextKey; nextChunk >= first && i < end; i++) {
                    add(ownKeys[i]);
                }
                nextKey = end;
            }
        }
    }

    private void readLiterals(int kind, int count) {
        int descriptor = switch (kind) {
            case ListingWriter.SAME_PID -> predictor.ofSamePid();
            case ListingWriter.OTHER_PID -> predictor.ofOtherPid();
            default -> u8(in) << 16 | u16(in);
        };
        for (int n = 0; n < count; n++) {
            add(PacketKey.of(in.getInt(), descriptor));
            descriptor = predictor.ofSamePid();
        }
    }

    private void add(long key) {
        listing.add(key, 0);
        predictor.see(key);
    }

    private void readGrades() throws MalformedMessageException {
        for (int from = 0, to; from < listing.size; from = to) {
            int run = u8(in);
            to = from + (run & 0x1F) + 1;
            require(to <= listing.size, "too many grades");
            Arrays.fill(listing.grades, from, to, (byte) (run >> 5));
        }
    }

    private void readTimes() throws MalformedMessageException {
        Listing.Time exact = new Listing.Time(0, 0, 0, true);
        for (int previous = 0; in.hasRemaining(); ) {
            int word = u16(in);
            int kind = word >> 14;
            int index = word & 0x3FFF;
            require(index >= previous && index <= listing.size, "a time out of order");
            require(listing.times.size() < Listing.MOST_TIMES, "too many times");
            Listing.Time time = kind == ListingWriter.NEXT_PCR ? readNext(index, exact) : readWhole(index, kind);
            listing.times.add(time);
            exact = time.exact() ? time : exact;
            previous = index;
        }
    }

    private Listing.Time readNext(int index, Listing.Time previous) {
        int step = u16(in);
        return new Listing.Time(index, previous.ticks() + step, Clock90kHz.wrap(previous.pcr90kHz() + step), true);
    }

    private Listing.Time readWhole(int index, int kind) {
        int ticks = in.getInt();
        long pcr = kind == ListingWriter.GUESS
                ? Listing.Time.NO_PCR
                : Clock90kHz.wrap((long) u8(in) << 32 | Integer.toUnsignedLong(in.getInt()));
        return new Listing.Time(index, ticks, pcr, kind == ListingWriter.EXACT_PCR);
    }
}
