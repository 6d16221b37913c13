package org.mendcast.engine.ts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PacketFramerTest {
    private static final int[] SIZES = {188, 192, 204};

    private final Random random = new Random(47);

    @Property(seed = "1", tries = 300)
    void findsEveryWholePacketOfACutStreamInAnyChunking(@ForAll long seed, @ForAll @IntRange(max = 2) int format) {
        random.setSeed(seed);
        int size = SIZES[format];
        List<byte[]> packets = packets(200, 0x100);
        byte[] stream = join(packets, size);
        int lead = size == 192 ? 4 : 0;
        byte[] cut =
                Arrays.copyOfRange(stream, lead + 1 + random.nextInt(183), stream.length - 17 - random.nextInt(170));

        assertThat(frame(cut)).isEqualTo(hex(packets.subList(1, 199)));
    }

    @ParameterizedTest
    @CsvSource({"188,1", "188,2", "188,4", "192,1", "192,2", "192,5", "204,1", "204,2", "204,7"})
    void keepsEveryPacketOfAVeryShortInput(int size, int count) {
        List<byte[]> packets = packets(count, 0x100);
        assertThat(frame(join(packets, size))).isEqualTo(hex(packets));
    }

    @ParameterizedTest
    @ValueSource(ints = {188, 192, 204})
    void readsAFileInRunsWithTheSamePackets(int size) throws IOException {
        List<byte[]> packets = packets(2_000, 0x100);
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.writeBytes(join(packets.subList(0, 900), size));
        file.writeBytes(new byte[77]);
        file.writeBytes(join(packets.subList(900, 2_000), size));
        List<byte[]> found = new ArrayList<>();
        PacketFramer framer = PacketFramer.forFile((bytes, offset, count, stride) -> {
            for (int at = offset; at < offset + count * stride; at += stride) {
                found.add(Arrays.copyOfRange(bytes, at, at + TsPacket.SIZE));
            }
        });

        InputStream input = new ByteArrayInputStream(file.toByteArray());
        int bytesRead = 0;
        for (int count; (count = framer.readFrom(input)) >= 0; ) {
            bytesRead += count;
        }

        assertThat(hex(found)).isEqualTo(hex(packets));
        assertThat(bytesRead).isEqualTo(file.size());
    }

    @Property(seed = "2", tries = 300)
    void junkBetweenPacketsCostsNone(@ForAll long seed, @ForAll @IntRange(max = 2) int format) {
        random.setSeed(seed);
        List<byte[]> packets = packets(30, 0x100);
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        int from = 0;
        for (int until : new int[] {2, 12, 14, 29, 30}) {
            stream.writeBytes(from == 0 ? new byte[0] : junk(1 + random.nextInt(3000)));
            stream.writeBytes(join(packets.subList(from, until), SIZES[format]));
            from = until;
        }
        // About one edge in 3,000 has junk that passes for a packet of some other PID, and nothing can tell.
        assertThat(frame(stream.toByteArray()))
                .containsSubsequence(hex(packets))
                .hasSizeLessThanOrEqualTo(31);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4, 100, 187})
    void aPacketThatWasCutShortIsDropped(int keptBytes) {
        List<byte[]> packets = packets(20, 0x100);
        byte[] stream = join(packets, 188);
        ByteArrayOutputStream cut = new ByteArrayOutputStream();
        cut.write(stream, 0, 10 * 188 + keptBytes);
        cut.write(stream, 11 * 188, 9 * 188);
        packets.remove(10);
        assertThat(frame(cut.toByteArray())).isEqualTo(hex(packets));
    }

    @ParameterizedTest
    @ValueSource(ints = {0x100, 0x147, 0x747})
    void aBadSyncByteCostsOnlyItsOwnPacket(int pid) {
        List<byte[]> packets = packets(30, pid);
        byte[] stream = join(packets, 188);
        stream[10 * 188] = 0;
        stream[12 * 188] = 0;
        packets.remove(12);
        packets.remove(10);
        assertThat(frame(stream)).isEqualTo(hex(packets));
    }

    @Test
    void aPidThatLooksLikeASyncByteDoesNotCaptureTheLock() {
        List<byte[]> packets = packets(30, 0x147);
        byte[] stream = join(packets, 188);
        assertThat(frame(Arrays.copyOfRange(stream, 1, stream.length))).isEqualTo(hex(packets.subList(1, 30)));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aTimeStampThatLooksLikeASyncByteDoesNotCaptureTheLock(int stampByte) {
        List<byte[]> packets = packets(30, 0x100);
        byte[] stream = join(packets, 192);
        for (int at = stampByte; at < stream.length; at += 192) {
            stream[at] = TsPacket.SYNC_BYTE;
        }
        assertThat(frame(stream)).isEqualTo(hex(packets));
    }

    @Test
    void aLiveStreamNeedNotWaitForThePacketAfterItsLast() {
        byte[] stream = join(packets(20, 0x100), 188);
        PacketFramer framer = new PacketFramer((bytes, offset) -> {});
        framer.accept(stream, 0, stream.length - 1);
        framer.flushWholePacket();
        assertThat(framer.packets()).isEqualTo(19);
        framer.accept(stream, stream.length - 1, 1);
        framer.flushWholePacket();
        assertThat(framer.packets()).isEqualTo(20);

        framer.accept(new byte[188], 0, 188);
        framer.accept(stream, 0, stream.length);
        framer.flushWholePacket();
        assertThat(framer.packets()).as("junk after a flush is no packet").isEqualTo(40);
    }

    @Test
    void followsAChangeOfPacketSize() {
        List<byte[]> packets = packets(40, 0x100);
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        stream.writeBytes(join(packets.subList(0, 20), 188));
        stream.writeBytes(join(packets.subList(20, 40), 204));
        assertThat(frame(stream.toByteArray())).isEqualTo(hex(packets));
    }

    @Test
    void noiseAndTextHoldNoPackets() {
        byte[] noise = new byte[4 << 20];
        random.nextBytes(noise);
        assertThat(frame(noise)).isEmpty();
        Arrays.fill(noise, (byte) 'G');
        assertThat(frame(Arrays.copyOf(noise, 50_000))).isEmpty();
    }

    @Property(seed = "3", tries = 300)
    void chunkingNeverChangesTheResultEvenOfJunkFullOfSyncBytes(@ForAll long seed) {
        random.setSeed(seed);
        byte[] junk = new byte[random.nextInt(6000)];
        for (int i = 0; i < junk.length; i++) {
            junk[i] = random.nextBoolean() ? TsPacket.SYNC_BYTE : (byte) random.nextInt();
        }
        assertThat(frame(junk)).isEqualTo(frame(junk));
    }

    private List<String> frame(byte[] stream) {
        List<String> found = new ArrayList<>();
        PacketFramer framer =
                new PacketFramer((bytes, offset) -> found.add(HexFormat.of().formatHex(bytes, offset, offset + 188)));
        int largest = 1 << random.nextInt(17);
        for (int at = 0; at < stream.length; ) {
            int length = Math.min(stream.length - at, 1 + random.nextInt(largest));
            framer.accept(stream, at, length);
            at += length;
        }
        framer.finish();
        assertThat(framer.packets()).isEqualTo(found.size());
        return found;
    }

    private List<byte[]> packets(int count, int pid) {
        List<byte[]> packets = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            byte[] packet = new byte[188];
            random.nextBytes(packet);
            ByteBuffer.wrap(packet)
                    .put(TsPacket.SYNC_BYTE)
                    .putShort((short) pid)
                    .put((byte) (0x10 | i & 0x0F));
            packets.add(packet);
        }
        return packets;
    }

    private byte[] join(List<byte[]> packets, int size) {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (byte[] packet : packets) {
            stream.writeBytes(junk(size == 192 ? 4 : 0));
            stream.writeBytes(packet);
            stream.writeBytes(junk(size == 204 ? 16 : 0));
        }
        return stream.toByteArray();
    }

    private byte[] junk(int length) {
        byte[] junk = new byte[length];
        random.nextBytes(junk);
        return junk;
    }

    private static List<String> hex(List<byte[]> packets) {
        return packets.stream().map(HexFormat.of()::formatHex).toList();
    }
}
