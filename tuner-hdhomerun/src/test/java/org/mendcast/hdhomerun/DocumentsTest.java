package org.mendcast.hdhomerun;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.testing.Tools;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.hdhomerun.DeviceMemory.ScannedChannel;

class DocumentsTest {
    private static final Description DEVICE =
            new Description(new DeviceInfo("1250A0AB", "", "", 2), false, false, false, false, Set.of());

    @Test
    void readsALineupWithAByteOrderMarkOrInLatin1() {
        String lineup = "[{\"GuideNumber\":7,\"GuideName\":\"Köln\\r\\nTV\",\"HD\":\"1\"}]\r\n";

        for (byte[] saved : List.of(("\uFEFF" + lineup).getBytes(UTF_8), lineup.getBytes(ISO_8859_1))) {
            assertThat(channels(saved))
                    .extracting(TunerChannel::number, TunerChannel::name, TunerChannel::highDefinition)
                    .containsExactly(tuple("7", "Köln TV", true));
        }
    }

    @Test
    void readsRealDevicesDocuments() throws IOException {
        Path samples = Tools.projectRoot().resolve("../shared/samples");
        assumeTrue(Files.isDirectory(samples), "the samples are not part of the project");

        assertThat(description(samples.resolve("hdhomerun-legacy-discover.json")))
                .matches(Description::legacy);
        assertThat(description(samples.resolve("hdhomerun-prime-discover.json")))
                .matches(prime ->
                        prime.cableCard() && !prime.legacy() && prime.info().tunerCount() == 3);
        assertThat(channels(Files.readAllBytes(samples.resolve("hdhomerun-lineup.json"))))
                .map(TunerChannel::number)
                .containsExactly("4.1", "4.2", "4.3", "6.1", "6.2", "6.3");
    }

    @Test
    void readsStreamInfo() {
        StreamInfo info = StreamInfo.parse("1: 0 (no data)\n2: 7 BBC (Wales)\n3: 8 Night (no data)\ntsid=0x1004\n", 5);

        assertThat(info.complete()).isFalse();
        assertThat(info.channels())
                .containsExactly(
                        new ScannedChannel("7", "BBC (Wales)", 5, 0x1004, 2, false),
                        new ScannedChannel("8", "Night", 5, 0x1004, 3, false));
    }

    @Test
    void anAnalogueSignalIsNoLock() {
        assertThat(LockedTuner.parseStatus("ch=auto:5 lock=(ntsc) ss=90 snq=0 seq=0"))
                .contains(new Signal(false, 90, 0));
    }

    @Property(seed = "1", tries = 300)
    void anyFieldsMakeSoundChannelsAndRequests(@ForAll("lineups") String document) {
        Lineup lineup = new Lineup(Json.parse(document.getBytes(UTF_8)), DEVICE, true);

        assertThat(lineup.channels()).map(TunerChannel::number).doesNotHaveDuplicates();
        assertThat(lineup.channels()).allSatisfy(channel -> {
            assertThat(channel.name()).isNotBlank().doesNotContainPattern("\\p{Cc}");
            assertThat(channel.programNumber()).isBetween(TunerChannel.UNKNOWN, 0xFFFF);
            assertThat(lineup.find(channel.number()).orElseThrow().target()).matches("\\p{Graph}*");
        });
    }

    @Property(seed = "2", tries = 300)
    void junkIsNeitherADeviceNorAChannelNorASignal(@ForAll byte[] junk) {
        String text = new String(junk, ISO_8859_1);

        assertThat(Description.parse(Json.parse(junk))).isEmpty();
        assertThat(channels(junk)).isEmpty();
        assertThat(StreamInfo.parse(text, 1).channels()).isEmpty();
        assertThat(LockedTuner.parseStatus(text)).isEmpty();
        ByteBuffer datagram = ByteBuffer.wrap(junk);
        assertThat(!new RtpUnpacker().unwrap(datagram) || datagram.remaining() % 188 == 0)
                .isTrue();
    }

    @Provide
    Arbitrary<String> lineups() {
        Arbitrary<String> keys =
                Arbitraries.of("GuideNumber", "GuideName", "URL", "Frequency", "ProgramNumber", "Tags", "DRM");
        Arbitrary<String> values = Arbitraries.of(
                "5",
                "-1",
                "1e99",
                "null",
                "[]",
                "{}",
                "true",
                "\"\"",
                "\"a\\r\\nb: c\"",
                "\"http://h:99999/é\"",
                "\"http://h/a b\"",
                "\"http://h/é\"",
                "\"file:/x\"",
                "99999999999999999999");
        return Combinators.combine(keys, values)
                .as((key, value) -> "\"" + key + "\":" + value)
                .list()
                .ofMaxSize(8)
                .map(fields -> "{" + String.join(",", fields) + "}")
                .list()
                .ofMaxSize(5)
                .map(items -> items.stream().collect(Collectors.joining(",", "[", "]")));
    }

    private static Description description(Path file) throws IOException {
        return Description.parse(Json.parse(Files.readAllBytes(file))).orElseThrow();
    }

    private static List<TunerChannel> channels(byte[] document) {
        return new Lineup(Json.parse(document), DEVICE, true).channels();
    }
}
