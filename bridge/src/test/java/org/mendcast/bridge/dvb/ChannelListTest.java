package org.mendcast.bridge.dvb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.bridge.dvb.ChannelList.BadLine;
import org.mendcast.engine.testing.Tools;
import org.mendcast.engine.tuner.TunerText;

class ChannelListTest {
    static final String DVBV5 = """
            # Loft aerial
            [Télé Un]
            \tVCHANNEL = 7
            \tSERVICE_ID = 257
            \tTRANSPORT_ID = 4
            \tVIDEO_PID = 120
            \tAUDIO_PID = 130 131
            \tPID_06 = 140 141
            \tFREQUENCY = 586000000
            \tSTREAM_ID = 0
            \tDELIVERY_SYSTEM = DVBT2

            [Radio]
            \tSERVICE_ID = 258
            \tAUDIO_PID = 230
            \tFREQUENCY = 586167000
            \tDELIVERY_SYSTEM = DVBT2
            """;

    static final String ZAP = """
            Télé: Un:506000000:INVERSION_AUTO:BANDWIDTH_7_MHZ:FEC_2_3:FEC_NONE:QAM_64:TRANSMISSION_MODE_8K:\
            GUARD_INTERVAL_1_32:HIERARCHY_NONE:101+8190:102,103:9
            Cable:346000000:INVERSION_OFF:6900000:FEC_NONE:QAM_256:0:210
            Dish:11836:h:1:27500:301:302:28
            Aerial:605028615:8VSB:49:52:3
            Clear QAM:555000000:QAM_256:33:36:2
            """;

    static final String VDR = """
            :Favourites
            Télé|Un,T1;Network:11493:HC23M5O35P0S1:S19.2E:22000:5101=27:5102=fra@3;5106=fra@106:0:0:103:1:1019:0
            :@100 The rest
            Pay:346:C0M256:C:6900:255+256=2:0;259=deu@106:32:9C4,98C:10:133:2:0
            Radio:690000:B8C999D999G19256M998S1T32Y0P1:T:27500:0:41:0:1:77:0:0
            Old:506000000:I0C34D0M16B8T2G32Y0:T:27500:600:601:0:0:4164:0:0:0
            Five:177000:M10:A:0:49=2:0;52=eng:0:0:3:0:1817:0
            """;

    private static final List<String> LISTS = List.of(DVBV5, ZAP, VDR);

    @Test
    void readsDvbv5AndTreatsAnOffsetFrequencyAsTheSameMultiplex() {
        ChannelList list = read(DVBV5);

        assertThat(list.entries())
                .extracting(ListEntry::name, ListEntry::number, ListEntry::serviceId, ListEntry::isRadio)
                .containsExactly(tuple("Télé Un", "7", 257, false), tuple("Radio", "", 258, true));
        assertThat(list.multiplexes())
                .map(tuning -> tuning.toSection("x"))
                .containsExactly("[x]\n\tDELIVERY_SYSTEM = DVBT2\n\tFREQUENCY = 586000000\n\tSTREAM_ID = 0\n\n");
    }

    @Test
    void tellsTheFourKindsOfZapLineApart() {
        List<ListEntry> entries = read(ZAP).entries();

        assertThat(entries)
                .extracting(
                        ListEntry::name,
                        it -> it.tuning().system(),
                        it -> it.tuning().frequencyHz(),
                        ListEntry::videoPid,
                        ListEntry::audioPid,
                        ListEntry::serviceId)
                .containsExactly(
                        tuple("Télé: Un", "DVBT", 506_000_000L, 101, 102, 9),
                        tuple("Cable", "DVBC/ANNEX_A", 346_000_000L, 0, 210, 0),
                        tuple("Dish", "DVBS", 11_836_000_000L, 301, 302, 28),
                        tuple("Aerial", "ATSC", 605_028_615L, 49, 52, 3),
                        tuple("Clear QAM", "DVBC/ANNEX_B", 555_000_000L, 33, 36, 2));
        assertThat(entries.get(0).tuning().parameters())
                .contains(
                        entry("BANDWIDTH_HZ", "7000000"), entry("CODE_RATE_HP", "2/3"), entry("MODULATION", "QAM/64"));
        assertThat(entries.get(2).tuning().parameters())
                .contains(entry("FREQUENCY", "11836000"), entry("SYMBOL_RATE", "27500000"), entry("SAT_NUMBER", "1"));
    }

    @Test
    void readsVdrWithItsOwnNumbering() {
        List<ListEntry> entries = read(VDR).entries();

        assertThat(entries)
                .extracting(
                        ListEntry::number,
                        ListEntry::name,
                        it -> it.tuning().system(),
                        it -> it.tuning().frequencyHz(),
                        ListEntry::audioPid,
                        ListEntry::scrambled)
                .containsExactly(
                        tuple("1", "Télé:Un", "DVBS2", 11_493_000_000L, 5102, false),
                        tuple("100", "Pay", "DVBC/ANNEX_A", 346_000_000L, 259, true),
                        tuple("101", "Radio", "DVBT2", 690_000_000L, 41, false),
                        tuple("102", "Old", "DVBT", 506_000_000L, 601, false),
                        tuple("103", "Five", "ATSC", 177_000_000L, 52, false));
        assertThat(entries.get(0).tuning().parameters())
                .contains(entry("POLARIZATION", "HORIZONTAL"), entry("MODULATION", "PSK/8"), entry("ROLLOFF", "35"));
        assertThat(entries.get(2).tuning().parameters())
                .contains(entry("STREAM_ID", "1"), entry("GUARD_INTERVAL", "19/256"), entry("MODULATION", "QAM/AUTO"));
    }

    @Test
    void aSecondSatelliteNeedsItsPlaceOnTheSwitch() {
        byte[] two = ("A:11493:H:S19.2E:22000:1:2:0:0:3:0:0:0\nB:11493:H:S13.0E:22000:1:2:0:0:3:0:0:0")
                .getBytes(StandardCharsets.UTF_8);

        assertThat(ChannelList.read(two, List.of()).complaint()).contains("line 2", "satellites=");
        assertThat(ChannelList.read(two, List.of("13E", "s19.2e")).multiplexes())
                .map(tuning -> tuning.get(Tuning.SATELLITE))
                .containsExactly("1", "0");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void readsAListHoweverItWasSaved(int which) {
        assertSameHoweverSaved(LISTS.get(which));
        assertThat(read(LISTS.get(which).toLowerCase(Locale.ROOT)).multiplexes())
                .isEqualTo(read(LISTS.get(which)).multiplexes());
    }

    @Test
    void aBadLineIsNumberedAndTheOthersKeepTheirChannelNumbers() {
        ChannelList list =
                read(VDR.replace("Pay:346", "Pay:3x6").replace("Old:506000000:I0C34", "Old;506000000:I0C34"));

        assertThat(list.badLines()).map(BadLine::number).containsExactly(4, 6);
        assertThat(list.complaint()).contains("line 4: \"3x6\" is not a valid frequency");
        assertThat(list.entries()).map(ListEntry::number).containsExactly("1", "101", "103");
    }

    @Test
    void aBadDvbv5LineCostsItsEntryOnlyIfThatCannotBeTuned() {
        ChannelList list = read(DVBV5.replace("TRANSPORT_ID = 4", "what?").replace("586167000", "soon"));

        assertThat(list.badLines()).map(BadLine::number).containsExactly(5, 13, 16);
        assertThat(list.entries()).map(ListEntry::name).containsExactly("Télé Un");
    }

    @Test
    void aLostHeadingDoesNotChangeTheEntryBeforeIt() {
        ChannelList list = read(DVBV5.replace("[Radio]", ""));

        assertThat(list.entries()).map(ListEntry::serviceId).containsExactly(257, 258);
        assertThat(list.badLines()).map(BadLine::number).containsExactly(14);
    }

    @Test
    void readsAListThatWasPastedTogetherAndAnnotated() {
        ByteArrayOutputStream pasted = new ByteArrayOutputStream();
        pasted.writeBytes("Köln 1 #1:605000000:8VSB:49:52:3  # weak\n".getBytes(StandardCharsets.UTF_8));
        pasted.writeBytes("Lübeck:605000000:8VSB:65:68:4\n".getBytes(StandardCharsets.ISO_8859_1));

        assertThat(ChannelList.read(pasted.toByteArray(), List.of()).entries())
                .map(ListEntry::name)
                .containsExactly("Köln 1 #1", "Lübeck");
    }

    @Test
    void aLineThatIsCutShortIsReported() {
        assertThat(read("Dish:11836:h:1:27500:301").complaint()).isEqualTo("line 1: it has too few fields");
    }

    @Test
    void limitsAreReported() {
        assertThat(read("x\n".repeat(50)).complaint()).endsWith("and 40 more");
        assertThat(read("x".repeat(ChannelList.MAX_LINE_CHARS + 1)).complaint()).contains("longer than");
        ChannelList endless = read("A:605000000:8VSB:49:52:3\n".repeat(ChannelList.MAX_ENTRIES + 1));
        assertThat(endless.entries()).hasSize(ChannelList.MAX_ENTRIES);
        assertThat(endless.complaint()).contains("more than");
    }

    @ParameterizedTest
    @CsvSource({
        "dvbv5-dvbt2-one-service.conf, 1",
        "dvbv5-initial-uk-crystal-palace.conf, 7",
        "vdr-satellite.conf, 147",
        "vdr-terrestrial.conf, 175",
        "zap-atsc-us-raleigh-durham.conf, 7",
        "zap-dvbc-de-berlin.conf, 171",
        "zap-dvbs-astra-19.2e.conf, 226",
        "zap-dvbt-uk-crystal-palace.conf, 51"
    })
    void readsEveryLineOfRealLists(String name, int entries) throws IOException {
        Path sample = Tools.projectRoot().resolve("../shared/samples").resolve(name);
        assumeTrue(Files.exists(sample), "the samples are not part of the project");
        ChannelList list = ChannelList.read(Files.readAllBytes(sample), List.of());

        assertThat(list.badLines()).isEmpty();
        assertThat(list.entries()).hasSize(entries);
        assertSameHoweverSaved(TunerText.decode(Files.readAllBytes(sample)));
    }

    @Property(seed = "1", tries = 300)
    void junkHoldsNoChannel(@ForAll byte[] junk) {
        assertThat(ChannelList.read(junk, List.of()).entries()).isEmpty();
    }

    @Property(seed = "2", tries = 500)
    void damageNeverYieldsATuningThatSpillsOutOfItsSection(
            @ForAll @IntRange(max = 2) int which, @ForAll @Size(max = 6) List<@IntRange(max = 1 << 20) Integer> hits) {
        byte[] damaged = LISTS.get(which).getBytes(StandardCharsets.ISO_8859_1);
        hits.forEach(hit -> damaged[(hit >> 7) % damaged.length] = (byte) (hit & 0x7F));

        assertThat(ChannelList.read(damaged, List.of()).entries()).allSatisfy(entry -> {
            assertThat(entry.tuning().toSection("x")).matches("\\[x]\n(\t[\\w/.+-]+ = [\\w/.+-]+\n)+\n");
            assertThat(entry.name()).doesNotContainPattern("\\p{Cc}");
        });
    }

    private static void assertSameHoweverSaved(String text) {
        List<ListEntry> expected = read(text).entries();
        String windows = text.replace("\n", "\r\n");
        List<byte[]> saved = List.of(
                ("\uFEFF" + windows).getBytes(StandardCharsets.UTF_8),
                windows.getBytes(Charset.forName("windows-1252")),
                text.replace("\n", "\r").getBytes(StandardCharsets.ISO_8859_1),
                ("\uFEFF" + windows).getBytes(StandardCharsets.UTF_16LE),
                ("\n" + text.replace("\n", "  \n\n")).getBytes(StandardCharsets.UTF_8));

        assertThat(saved).map(bytes -> ChannelList.read(bytes, List.of())).allSatisfy(list -> {
            assertThat(list.entries()).isEqualTo(expected);
            assertThat(list.badLines()).isEmpty();
        });
    }

    private static ChannelList read(String text) {
        return ChannelList.read(text.getBytes(StandardCharsets.UTF_8), List.of());
    }
}
