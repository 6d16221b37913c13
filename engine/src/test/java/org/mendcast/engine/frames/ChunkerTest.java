package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.Filler;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Chunk.Kind;

class ChunkerTest {
    private static final HexFormat HEX = HexFormat.of();
    private static final byte[][] SYNTAX = Arrays.stream(("000001 0000010c 0000014c01 00000141 000000 ffffffff80 "
                            + "fffd8400 0b7700001040 fff14c80281ffc 56e03d20001190")
                    .split(" "))
            .map(HEX::parseHex)
            .toArray(byte[][]::new);

    private final List<Chunk> chunks = new ArrayList<>();

    /** Where chunks are cut and how they are hashed is part of the peer protocol. */
    @Test
    void cutsAndHashesAreThoseOfProtocolVersion1() {
        feed(Codec.H264, slice(6000), 184);

        assertThat(chunks)
                .extracting(chunk -> chunk.content().length)
                .containsExactly(1131, 448, 243, 165, 81, 372, 193, 126, 78, 674, 881, 786, 822);
        assertThat(Chunk.hashOf(HEX.parseHex("00000109f0"), 0, 5)).isEqualTo(0x88FC8A2B91AF882BL);
    }

    @Test
    void cuttingFallsBackIntoStepAfterAHole() {
        byte[] slice = slice(60_000);
        feed(Codec.H264, slice, 184);
        List<Long> whole = payloadHashes();
        chunks.clear();

        Chunker chunker = Chunker.of(Codec.H264, chunks::add);
        chunker.accept(slice, 0, 20_000);
        chunker.onHole();
        chunker.accept(slice, 20_184, slice.length);
        chunker.flush();

        assertThat(payloadHashes()).isSubsetOf(whole).hasSizeGreaterThanOrEqualTo(whole.size() - 3);
    }

    @Test
    void paddingIsNoPartOfAnyHash() {
        feed(Codec.HEVC, HEX.parseHex("0000010201d0aabb" + "0000010201d0ccdd" + "000001"), 5);
        List<Long> bare = payloadHashes();
        chunks.clear();

        feed(
                Codec.HEVC,
                HEX.parseHex("0000010201d0aabb000000" + "0000014c01ffffff8000" + "0000010201d0ccdd00" + "000001"),
                5);

        assertThat(payloadHashes()).hasSize(2).isEqualTo(bare);
        assertThat(Filler.rebuild(Filler.signature(chunks.get(1).content()), 9))
                .isEqualTo(chunks.get(1).content());
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "layer I at 32 kHz, MPEG_AUDIO, ffff4800000000, 192, 1080",
        "layer II at 44.1 kHz with a padding slot, MPEG_AUDIO, fffda200000000, 627, 2351",
        "layer II at 24 kHz, MPEG_AUDIO, fff58400000000, 384, 4320",
        "layer III at 24 kHz, MPEG_AUDIO, fff38400000000, 192, 2160",
        "AC-3 at 44.1 kHz with an odd size, AC3, 0b770000554000, 836, 3135",
        "E-AC-3 of two blocks, AC3, 0b7700bf148500, 384, 960",
        "ADTS at 24 kHz, AAC, fff15840201ffc, 256, 3840",
        "LATM with SBR, AAC, 56e0fd20002b118800, 256, 3840"
    })
    void audioFramesHaveTheLengthAndDurationOfTheirHeader(
            String what, Codec codec, String header, int bytes, long ticks) {
        byte[] frame = Arrays.copyOf(HEX.parseHex(header), bytes);
        Chunker chunker = Chunker.of(codec, chunks::add);
        chunker.onPesStart(0, new Timestamps(1000, 1000, false));
        chunker.accept(frame, 0, bytes);
        chunker.accept(frame, 0, bytes);

        assertThat(chunks).extracting(chunk -> chunk.content().length).containsExactly(bytes, bytes);
        assertThat(chunks).extracting(Chunk::frameTicks).containsExactly(1000L, 1000 + ticks);
    }

    @Test
    void aDependentSubstreamTakesNoTime() {
        byte[] independent = Arrays.copyOf(HEX.parseHex("0b7700bf3485"), 384);
        byte[] dependent = Arrays.copyOf(HEX.parseHex("0b7740bf3485"), 384);
        Chunker chunker = Chunker.of(Codec.AC3, chunks::add);
        chunker.onPesStart(0, new Timestamps(0, 0, false));
        List.of(independent, dependent, independent).forEach(frame -> chunker.accept(frame, 0, frame.length));

        assertThat(chunks).extracting(Chunk::frameTicks).containsExactly(0L, Chunk.NO_TIME, 2880L);
    }

    @Test
    void aStreamWithoutAnySyntaxIsStillCutAndLosesNothing() {
        for (Codec codec : List.of(Codec.MPEG_VIDEO, Codec.AC3)) {
            chunks.clear();
            feed(codec, new byte[200_000], 184);

            assertThat(joined()).isEqualTo(new byte[200_000]);
            assertThat(chunks).allMatch(chunk -> chunk.end() - chunk.position() < Chunker.MAX_CHUNK_BYTES + 200);
        }
    }

    @Property(tries = 200, seed = "1")
    void junkIsCutTheSameHoweverItIsPackedAndLosesNothing(@ForAll Codec codec, @ForAll long seed) {
        Random random = new Random(seed);
        ByteArrayOutputStream junk = new ByteArrayOutputStream();
        for (int i = 0; i < 60; i++) {
            byte[] noise = new byte[random.nextInt(random.nextBoolean() ? 4 : 400)];
            random.nextBytes(noise);
            junk.writeBytes(SYNTAX[random.nextInt(SYNTAX.length)]);
            junk.writeBytes(noise);
        }
        chunks.clear();
        feed(codec, junk.toByteArray(), 184);
        List<Long> hashes = chunks.stream().map(Chunk::hash).toList();
        chunks.clear();

        feed(codec, junk.toByteArray(), 1 + random.nextInt(100));

        assertThat(chunks.stream().map(Chunk::hash).toList()).isEqualTo(hashes);
        assertThat(joined()).isEqualTo(junk.toByteArray());
    }

    private static byte[] slice(int length) {
        byte[] slice = new byte[length];
        new Random(1).nextBytes(slice);
        System.arraycopy(HEX.parseHex("0000014188"), 0, slice, 0, 5);
        return slice;
    }

    private void feed(Codec codec, byte[] bytes, int step) {
        Chunker chunker = Chunker.of(codec, chunks::add);
        for (int at = 0; at < bytes.length; at += step) {
            chunker.accept(bytes, at, Math.min(bytes.length, at + step));
        }
        chunker.flush();
    }

    private List<Long> payloadHashes() {
        return chunks.stream()
                .filter(chunk -> chunk.kind() == Kind.PAYLOAD)
                .map(Chunk::hash)
                .toList();
    }

    private byte[] joined() {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (Chunk chunk : chunks) {
            assertThat(chunk.position()).isEqualTo(all.size());
            all.writeBytes(chunk.content());
            all.writeBytes(new byte[chunk.zeros()]);
        }
        return all.toByteArray();
    }
}
