package org.mendcast.engine.repair.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.ts.Clock90kHz;

class ListingTest {
    private static final Take AIR = Take.broadcast(1, 1_000);

    @Property(tries = 200, seed = "1")
    void comesBackTheSameWhateverTheAskerHas(@ForAll long seed) throws MalformedMessageException {
        Random random = new Random(seed);
        Listing listing = listing(keys(AIR.losing(random.nextDouble(), seed)), random);
        long[] own = keys(AIR.losing(random.nextDouble(), ~seed));
        int chunkLength = 4 + random.nextInt(1 << random.nextInt(8));

        Listing read;
        try {
            read = sendAndRead(listing, own, survey(own, chunkLength, 1));
        } catch (MalformedMessageException falseMatch) { // 24 bits allow the odd one, which another id avoids
            read = sendAndRead(listing, own, survey(own, chunkLength, 2));
        }

        assertThat(Arrays.copyOf(read.keys, read.size())).isEqualTo(Arrays.copyOf(listing.keys, listing.size()));
        assertThat(Arrays.copyOf(read.grades, read.size())).isEqualTo(Arrays.copyOf(listing.grades, listing.size()));
        assertThat(read.times()).isEqualTo(listing.times());
    }

    @Test
    void costsLittleMoreThanWhatTheAskerLacks() {
        Listing listing = new Listing();
        Arrays.stream(keys(AIR)).forEach(key -> listing.add(key, Listing.FIRST_HAND));
        assertThat(ListingWriter.write(listing, survey(keys(AIR), 50))).hasSizeLessThan(50);
        assertThat(ListingWriter.write(listing, survey(keys(AIR.without(500, 550)), 50)))
                .hasSizeBetween(50 * 4, 50 + 50 * 6);
    }

    @Test
    void theWorstListingFitsItsParts() throws MalformedMessageException {
        Random random = new Random(1);
        Listing listing = new Listing();
        for (int n = 0; n < Listing.MOST_ENTRIES; n++) {
            listing.addTime(random.nextInt(), Clock90kHz.wrap(random.nextLong()), true);
            listing.add(PacketKey.of(random.nextInt(), random.nextInt()), n % 8);
        }
        byte[] bytes = ListingWriter.write(listing, survey(new long[0], 1));
        assertThat(bytes).hasSizeLessThanOrEqualTo(Sketch.MOST_PARTS * Sketch.MOST_BYTES);
        assertThat(ListingReader.read(bytes, new long[0], new int[0]).times()).hasSize(Listing.MOST_TIMES);
    }

    @Test
    void aChunkThatMatchedFalselyIsFoundOut() {
        long[] own = keys(AIR);
        Survey survey = survey(own, 50);
        byte[] bytes = ListingWriter.write(listing(own, new Random(1)), survey);
        own[123] ^= 1L << 40;
        assertThatThrownBy(() -> ListingReader.read(bytes, own, survey.chunks()))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining("matched falsely");
    }

    @Property(tries = 1_000, seed = "1")
    void junkIsRefusedOrStaysWithinBounds(@ForAll long seed) {
        Random random = new Random(seed);
        Take air = new Take(AIR.packets().subList(0, 150));
        long[] own = keys(air.losing(0.2, seed));
        Survey survey = survey(own, 10);
        byte[] junk = ListingWriter.write(listing(keys(air), random), survey);
        junk[random.nextInt(junk.length)] = (byte) random.nextInt();
        junk = Arrays.copyOf(junk, random.nextBoolean() ? junk.length : random.nextInt(junk.length + 20));
        Listing read;
        try {
            read = ListingReader.read(junk, own, survey.chunks());
        } catch (MalformedMessageException refused) {
            return;
        }
        assertThat(Arrays.copyOf(read.keys, read.size())).isEqualTo(keys(air));
        assertThat(read.times().stream().map(Listing.Time::index).toList())
                .isSorted()
                .allMatch(index -> index <= read.size());
    }

    private static long[] keys(Take take) {
        return take.packets().stream()
                .mapToLong(packet -> PacketKey.of(packet, 0))
                .toArray();
    }

    /** With times of every kind, on clocks that wrap. */
    private static Listing listing(long[] keys, Random random) {
        Listing listing = new Listing();
        int ticks = Integer.MAX_VALUE - 50_000;
        for (long key : keys) {
            if (random.nextInt(20) == 0) {
                ticks += random.nextInt(80_000);
                int kind = random.nextInt(5);
                long pcr = Clock90kHz.wrap(ticks - Integer.MAX_VALUE + (kind == 2 ? 1L : 0L));
                listing.addTime(ticks, kind == 0 ? Listing.Time.NO_PCR : pcr, kind > 1);
            }
            listing.add(key, random.nextInt(30) == 0 ? random.nextInt(8) : Listing.FIRST_HAND);
        }
        return listing;
    }

    private static Listing sendAndRead(Listing listing, long[] own, Survey survey) throws MalformedMessageException {
        return ListingReader.read(ListingWriter.write(listing, survey), own, survey.chunks());
    }

    private static Survey survey(long[] keys, int chunkLength) {
        return survey(keys, chunkLength, 7);
    }

    private static Survey survey(long[] keys, int chunkLength, int id) {
        Chunks chunks = new Chunks(keys, keys.length, id);
        int[] described = IntStream.iterate(0, from -> from < keys.length, from -> from + chunkLength)
                .map(from -> chunks.describe(from, Math.min(chunkLength, keys.length - from)))
                .toArray();
        return new Survey(id, 0, 0, 0, described);
    }
}
