package org.mendcast.plugin.guide;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.zip.GZIPOutputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.plugin.face.ListedChannel;

class XmltvReaderTest {
    private static final List<ListedChannel> LINEUP = List.of(channel("1", "Süd HD"), channel("5.1", "WXYZ"));
    private static final String FILE = """
            <?xml version="1.0" encoding="UTF-8"?>
            <!DOCTYPE tv SYSTEM "xmltv.dtd">
            <tv>
              <channel id="north.example"><display-name>Nord</display-name><display-name>1</display-name></channel>
              <channel id="south.example"><display-name>SÜD</display-name><icon src="http://a.test/s.png"/></channel>
              <programme start="20240311211500 +0100" stop="20240311220000 +0100" channel="south.example">
                <episode-num system="xmltv_ns">1.2.</episode-num>
                <title lang="de">Käse &amp; Brot</title>
                <credits><actor role="Koch">Niemand</actor></credits>
                <unknown/><new/>
              </programme>
              <programme start="202403112000" channel="south.example"><title><![CDATA[<Eins>]]></title></programme>
              <programme start="20240311200000" stop="20240311210000" channel="north.example">
                <title>N</title>
              </programme>
            </tv>
            """;

    @Test
    void passesAProgrammeOnWholeInUtcUnderTheLineupsNumber() throws IOException {
        assertThat(written(read(FILE.getBytes(UTF_8)))).endsWith("""
                <channel id="1"><display-name>Süd HD</display-name><display-name>1</display-name>\
                <icon src="http://a.test/s.png"/></channel>
                <channel id="5.1"><display-name>WXYZ</display-name><display-name>5.1</display-name></channel>
                <programme start="20240311200000 +0000" stop="20240311201500 +0000" channel="1">\
                <title>&lt;Eins&gt;</title></programme>
                <programme start="20240311201500 +0000" stop="20240311210000 +0000" channel="1">\
                <title lang="de">Käse &amp; Brot</title><credits><actor role="Koch">Niemand</actor></credits>\
                <episode-num system="xmltv_ns">1.2.</episode-num><new/></programme>
                </tv>
                """);
    }

    @Test
    void filesAsPeopleSaveThemReadAlike() throws IOException {
        String expected = written(read(FILE.getBytes(UTF_8)));
        List<byte[]> variants = List.of(
                ("\uFEFF" + FILE).getBytes(UTF_8),
                ("\r\n\r\n" + FILE.replace("\n", "\r\n")).getBytes(UTF_8),
                FILE.getBytes(ISO_8859_1),
                FILE.replace("UTF-8", "ISO-8859-1").getBytes(UTF_8),
                FILE.replace("UTF-8", "IBM850").getBytes(Charset.forName("IBM850")),
                FILE.getBytes(UTF_16),
                FILE.getBytes(UTF_16LE),
                FILE.replace("Brot", "Br\u0007ot")
                        .replace("programme", "Programme")
                        .getBytes(UTF_8),
                FILE.replace("20240311211500 +0100", "2024-03-11T21:15:00+01:00")
                        .getBytes(UTF_8),
                (FILE + "<!-- 0.2 s -->\n\u001A").getBytes(UTF_8),
                gzip(FILE.getBytes(UTF_8)));
        for (byte[] variant : variants) {
            assertThat(written(read(variant))).isEqualTo(expected);
        }
    }

    @Test
    void aChannelGivenByHandOutranksNamesAndMayShareItsListing() throws IOException {
        ImportedGuide guide = XmltvReader.read(
                new ByteArrayInputStream(FILE.getBytes(UTF_8)),
                LINEUP,
                Map.of("1", "north.example", "5.1", "north.example"));
        assertThat(guide.listingOf("1")).isEqualTo(guide.listingOf("5.1"));
        assertThat(titles(guide, "1")).containsExactly("N");
    }

    @Test
    void aBadProgrammeIsReportedByLineAndTheRestIsKept() throws IOException {
        ImportedGuide guide = read(("\n" + FILE.replace("202403112000\"", "tonight\"")).getBytes(UTF_8));
        assertThat(guide.skippedProgrammes()).isOne();
        assertThat(guide.firstSkipped()).contains("line 13");
        assertThat(titles(guide, "1")).containsExactly("Käse & Brot");
    }

    @Test
    void noEntityIsExpanded(@TempDir Path folder) throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), "hidden");
        String file = "<!DOCTYPE tv [<!ENTITY outer SYSTEM '" + secret.toUri() + "'><!ENTITY inner 'hidden'>]>"
                + "<tv><programme start='202403112000' stop='202403112100' channel='1'>"
                + "<title>&outer; &inner;</title></programme></tv>";
        assertThat(titles(read(file.getBytes(UTF_8)), "1")).containsExactly("&outer; &inner;");
    }

    @Test
    void whatCannotBeReadIsRefusedWithItsCause() throws IOException {
        assertRefused(" \n", "empty");
        assertRefused("<html/>", "not XMLTV");
        assertRefused("PK\3\4", "archive");
        assertRefused(FILE.substring(0, FILE.indexOf("<credits>")), "at line 9");
        assertRefused(FILE + FILE, "goes on after the </tv> at line 16");
        assertRefused("<tv>" + "<a>".repeat(100), "nested");
        assertRefused("<tv><!--" + "x".repeat(2 * XmlCharacters.MAX_ENTRY_CHARS), "entries is larger");
        byte[] packed = gzip(FILE.getBytes(UTF_8));
        assertThatThrownBy(() -> read(Arrays.copyOf(packed, packed.length / 2))).hasMessageContaining("cut short");
        byte[] large = gzip(("<tv>" + "<a/>".repeat(300_000) + "</tv>").getBytes(UTF_8));
        assertThatThrownBy(() -> XmltvReader.read(
                        new ByteArrayInputStream(large), new ChannelMatcher(LINEUP, Map.of()), 1 << 20))
                .hasMessageContaining("larger than 1 MB");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<n#/>",
                "<n#:a/>",
                "<a n#=''/>",
                "<a n#:b=''/>",
                "<a>&n#;</a>",
                "<a b='&n#;'/>",
                "<a><?n# ?></a>"
            })
    void everNewNamesAreRefusedBeforeTheyFillTheHeap(String entry) {
        StringBuilder file = new StringBuilder("<!DOCTYPE tv SYSTEM 'xmltv.dtd'><tv>");
        for (int i = 0; i <= XmlNames.MAX_CHARS / 2; i++) {
            file.append(entry.replace("#", Integer.toString(i)));
        }
        assertRefused(file + "</tv>", "different tags");
    }

    @Test
    void aFileTooLargeToHoldLooseKeepsAllItsProgrammesInOrder() throws IOException {
        StringBuilder file = new StringBuilder("<tv>");
        for (int hour = 1500; hour > 0; hour--) {
            for (String id : List.of("1", "5.1")) {
                file.append("<programme start='%s' stop='%s' channel='%s'><title>%d</title><desc>%s</desc></programme>"
                        .formatted(
                                XmltvTime.format(hour * 3600L),
                                XmltvTime.format(hour * 3600L + 3600),
                                id,
                                hour,
                                "more &amp; ".repeat(150)));
            }
        }
        assertThat(titles(read((file + "</tv>").getBytes(UTF_8)), "5.1"))
                .hasSize(1500)
                .startsWith("1", "2")
                .endsWith("1500");
    }

    @Property(seed = "1", tries = 500)
    void aMangledFileIsRefusedOrGivesWellFormedXml(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        byte[] file = FILE.getBytes(UTF_8);
        file[random.nextInt(file.length)] = (byte) random.nextInt();
        file[random.nextInt(file.length)] = file[random.nextInt(file.length)];
        String written;
        try {
            written = written(read(file)).replaceFirst("<!DOCTYPE.*", "");
        } catch (GuideException refused) {
            assertThat(refused).hasMessageStartingWith("it");
            return;
        }
        assertThat(DocumentBuilderFactory.newDefaultInstance()
                        .newDocumentBuilder()
                        .parse(new ByteArrayInputStream(written.getBytes(UTF_8)))
                        .getElementsByTagName("channel")
                        .getLength())
                .isEqualTo(2);
    }

    private static void assertRefused(String file, String cause) {
        assertThatThrownBy(() -> read(file.getBytes(UTF_8)))
                .isInstanceOf(GuideException.class)
                .hasMessageContaining(cause);
    }

    private static ImportedGuide read(byte[] file) throws GuideException {
        return XmltvReader.read(new ByteArrayInputStream(file), LINEUP, Map.of());
    }

    private static List<String> titles(ImportedGuide guide, String number) {
        return guide.listingOf(number).orElseThrow().schedule().listing().stream()
                .map(Programme::title)
                .toList();
    }

    private static String written(ImportedGuide guide) {
        Function<ListedChannel, Listing> listings =
                channel -> guide.listingOf(channel.number()).orElse(Listing.EMPTY);
        return XmltvWriter.head(LINEUP, listings.andThen(Listing::iconUrl))
                + XmltvWriter.programmes(
                        LINEUP.get(0), listings.apply(LINEUP.get(0)).schedule())
                + XmltvWriter.programmes(
                        LINEUP.get(1), listings.apply(LINEUP.get(1)).schedule())
                + XmltvWriter.TAIL;
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        }
        return packed.toByteArray();
    }

    private static ListedChannel channel(String number, String name) {
        return new ListedChannel(number, name, false, false, false, "", "");
    }
}
