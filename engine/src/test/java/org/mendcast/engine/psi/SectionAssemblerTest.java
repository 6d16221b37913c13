package org.mendcast.engine.psi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SectionAssemblerTest {
    private final List<byte[]> found = new ArrayList<>();
    private SectionAssembler assembler = newAssembler();

    @Test
    void crcGivesTheCheckValueOfCrc32Mpeg2() {
        assertThat(Section.crc("123456789".getBytes(StandardCharsets.US_ASCII), 9))
                .isEqualTo(0x0376E6E7);
    }

    @Test
    void sectionsOfEveryAwkwardSizeSurvivePacketizing() {
        for (int bodySize : new int[] {0, 170, 171, 172, 173, 355, 356, 4084}) {
            byte[] section = section(bodySize, new Random(bodySize));
            assembler = newAssembler();
            feed(new SectionPacketizer(0x100).packetize(section));
            assertThat(found).containsExactly(section);
        }
    }

    @Property(seed = "1", tries = 200)
    void sectionsPackedEndToEndAreSplitWhereverThePacketsCutThem(@ForAll long seed) {
        Random random = new Random(seed);
        assembler = newAssembler();
        List<byte[]> sections = new ArrayList<>();
        List<Integer> starts = new ArrayList<>();
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (int i = 0; i < 30; i++) {
            starts.add(joined.size());
            sections.add(section(random.nextInt(random.nextBoolean() ? 20 : 600), random));
            joined.writeBytes(sections.get(i));
        }
        byte[] payload = joined.toByteArray();
        for (int at = 0, counter = 0; at < payload.length; counter++) {
            int from = at;
            int pointer =
                    starts.stream().filter(start -> start >= from).findFirst().orElse(1 << 20) - from;
            boolean opens = pointer < 183;
            byte[] packet = new byte[188];
            Arrays.fill(packet, (byte) 0xFF);
            System.arraycopy(
                    new byte[] {0x47, (byte) (opens ? 0x41 : 0x01), 0, (byte) (0x10 | counter & 15), (byte) pointer},
                    0,
                    packet,
                    0,
                    5);
            int length = Math.min(payload.length - at, opens ? 183 : Math.min(184, pointer));
            System.arraycopy(payload, at, packet, opens ? 5 : 4, length);
            at += length;
            feed(packet);
        }
        assertThat(found).containsExactlyElementsOf(sections);
    }

    @Test
    void aDuplicatePacketIsHarmless() {
        byte[] section = section(500, new Random(1));
        byte[] packets = new SectionPacketizer(0x100).packetize(section);
        for (int index : new int[] {0, 0, 1, 1, 2}) {
            assembler.onPacket(packets, index * 188);
        }
        assertThat(found).containsExactly(section);
    }

    @Test
    void aFlaggedOrWrongPacketCostsOnlyItsSection() {
        byte[] section = section(500, new Random(1));
        SectionPacketizer packetizer = new SectionPacketizer(0x100);
        byte[] flagged = packetizer.packetize(section);
        flagged[188 + 1] |= (byte) 0x80;
        byte[] wrong = packetizer.packetize(section);
        wrong[200] ^= 1;

        feed(flagged);
        feed(wrong);
        feed(packetizer.packetize(section));

        assertThat(found).containsExactly(section);
        assertThat(assembler.damagedSections()).isEqualTo(2);
    }

    @Property(seed = "2", tries = 200)
    void recoversFromJunk(@ForAll long seed) {
        Random random = new Random(seed);
        assembler = newAssembler();
        byte[] junk = new byte[188 * 100];
        random.nextBytes(junk);
        feed(junk);
        assertThat(found).noneMatch(Section::hasLongHeader);

        byte[] section = section(300, random);
        feed(new SectionPacketizer(0x100).packetize(section));
        assertThat(found).last().isEqualTo(section);
    }

    private SectionAssembler newAssembler() {
        found.clear();
        return new SectionAssembler((section, length) -> found.add(Arrays.copyOf(section, length)));
    }

    private void feed(byte[] packets) {
        for (int at = 0; at < packets.length; at += 188) {
            assembler.onPacket(packets, at);
        }
    }

    private static byte[] section(int bodySize, Random random) {
        byte[] body = new byte[bodySize];
        random.nextBytes(body);
        return Section.build(0x50, 1, 0, body);
    }
}
