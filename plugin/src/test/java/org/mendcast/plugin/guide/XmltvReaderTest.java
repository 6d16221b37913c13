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
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.guide.internal.ChannelMatcher;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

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
        assertThat(written(read(FILE.getBytes(UTF_8))).replaceAll("MC\\p{XDigit}{16}", "MC"))
                .endsWith("""
                <channel id="1"><display-name>Süd HD</display-name>
                <display-name>1</display-name>
                <icon src="http://a.test/s.png"/>
                </channel>
                <channel id="5.1"><display-name>WXYZ</display-name>
                <display-name>5.1</display-name>
                </channel>
                <programme start="20240311200000 +0000" stop="20240311201500 +0000" channel="1">\
                <title>&lt;Eins&gt;</title>
                <episode-num system="xmltv_ns">2023.3111999.</episode-num>
                <episode-num system="dd_progid">MC</episode-num>
                </programme>
                <programme start="20240311201500 +0000" stop="20240311210000 +0000" channel="1">\
                <title lang="de">Käse &amp; Brot</title>
                <credits><actor role="Koch">Niemand</actor>
                </credits>
                <episode-num system="xmltv_ns">1.2.</episode-num>
                <episode-num system="dd_progid">MC</episode-num>
                <new/>
                <unknown/>
                </programme>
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
                FILE.replace("ä", "&auml;")
                        .replace("&amp;", "&")
                        .replace("Brot", "Br&#25;ot")
                        .getBytes(UTF_8),
                ("Warning: slow\n" + FILE + "Done.").getBytes(UTF_8),
                FILE.replace(
                                "<programme start=\"202403112000\"",
                                "</tv><?xml version='1.0'?><tv>\n<programme start='202403112000'")
                        .getBytes(UTF_8),
                xz(FILE.getBytes(UTF_8)),
                gzip(zip("README.txt", "__MACOSX/._guide.xml", "tv/guide.xml")),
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

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "<title>5 < 6 & 7</title></programme>|<title>5 &lt; 6 &amp; 7</title>",
                "<title>It&#146;s&nbsp;<b>B</b> <live></title></programme>|<title>It’s\u00A0B &lt;live&gt;</title>",
                "<title>B</title><url>http://a/?b&region=1</url>|<title>B</title><url>http://a/?b&amp;region=1</url>",
                "<title>B</title><icon src=a.png><new></programme>|<title>B</title><icon src=\"a.png\"/><new/>",
                "<title>B\u0019s</title></programme>|<title>Bs</title>",
                "<title>B</titel></programme>|",
                "<title>B<desc>C</desc></programme>|",
                "<title><![CDATA[B</title></programme>|",
                "<title>B</title><credits><actor>C</credits></programme>|",
                "<title>B</title><desc>C <!-- D</desc></programme>|",
                "<title>B|"
            })
    void aFlawIsReportedAndCostsAtMostItsOwnEntry(String body, String kept) throws IOException {
        ImportedGuide guide = read(file(
                "start='202403111900'><title>A</title></programme>",
                "start='202403112000'>" + body,
                "start='202403112100'><title>C</title></programme>"));
        assertThat(programmes(guide))
                .map(Programme::markup)
                .containsExactlyElementsOf(Stream.of("<title>A</title>", kept, "<title>C</title>")
                        .filter(Objects::nonNull)
                        .toList());
        assertThat(kept == null ? guide.firstSkipped() : guide.firstOtherFlaw()).contains("at line 3");
        assertThat(guide.skippedProgrammes() + guide.otherFlaws()).isOne();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "><title>B</title><desc>#</desc></programme>|x|is larger than 1 MB|1",
                "><title>B</title><icon src='#'/></programme>|x|is larger than 1 MB|1",
                "><title>B</title>#</programme>|<a/>|is larger than 1 MB|1",
                "><title>B</title><!--#</programme>|x|is larger than 1 MB|1",
                "a='#'><title>B</title></programme>|x|is larger than 1 MB|0",
                "><title>B</title><a><a><a><a><a><a><a><a><a><a><a><a><a><a><a><a></programme>|x|nested more than 16|1"
            })
    void anEntryPastALimitCostsOnlyItself(String body, String filler, String fault, int skipped) throws IOException {
        ImportedGuide guide = read(file(
                "start='202403111900'><title>A</title></programme>",
                "start='202403112000' "
                        + body.replace("#", filler.repeat(5 * XmlCharacters.MAX_ENTRY_CHARS / 2 / filler.length())),
                "start='202403112100'><title>C</title></programme>"));
        assertThat(titles(guide, "1")).containsExactly("A", "C");
        assertThat(guide.firstSkipped() + guide.firstOtherFlaw()).contains("at line 3", fault);
        assertThat(guide.skippedProgrammes()).isEqualTo(skipped);
        assertThat(guide.otherFlaws()).isEqualTo(1 - skipped);
    }

    @Test
    void aChannelsElementsOutsideTheDtdArePassedOnButForItsNumber() throws IOException {
        String file = FILE.replace("SÜD</display-name>", "SÜD</display-name><lcn>9</lcn><genre>A & B</genre>");
        Listing listing = read(file.getBytes(UTF_8)).listingOf("1").orElseThrow();
        assertThat(XmltvWriter.head(LINEUP.subList(0, 1), any -> listing.iconUrl(), any -> listing.channelMarkup()))
                .endsWith("s.png\"/>\n<genre>A &amp; B</genre>\n</channel>\n")
                .doesNotContain("lcn");

        ImportedGuide wordy = read(file.replace("A & B", "x".repeat(2000)).getBytes(UTF_8));
        assertThat(wordy.listingOf("1").orElseThrow().channelMarkup()).isEmpty();
        assertThat(wordy.firstOtherFlaw()).contains("line 5", "outside the DTD");
    }

    @Test
    void aBrokenStartTagIsReportedToo() throws IOException {
        ImportedGuide guide = read(file(
                "start='202403112000><title>A</title></programme>",
                "start='202403112100'><title>B</title></programme>"));
        assertThat(titles(guide, "1")).containsExactly("B");
        assertThat(guide.firstSkipped()).contains("line 2");
    }

    @Test
    void whatTheDtdForbidsOfItsOwnElementsIsPutRightAndOthersArePassedOn() throws IOException {
        ImportedGuide guide = read(file("start='202403112000'><seriesId Kind='a'>1</seriesId><x:y/><rating>12</rating>"
                + "<date>1</date><date>2</date><length>5</length><title id='1'>A</title><new>yes</new>"
                + "<credits><actor>B</actor><director>C</director></credits></programme>"));
        assertThat(programmes(guide).get(0).markup())
                .isEqualTo(
                        "<title>A</title><credits><director>C</director><actor>B</actor></credits><date>1</date><new/>"
                                + "<rating><value>12</value></rating><seriesId Kind=\"a\">1</seriesId><x-y/>");
    }

    @Test
    void aProgrammeWithNoStopLastsUntilTheNextOrForItsLengthOrAnHour() throws IOException {
        ImportedGuide guide = read(file(
                "start='202403112000'><title>A</title><length units='minutes'>22</length></programme>",
                "start='202403112030'><title>B</title><length units='hours'>2</length></programme>",
                "start='202403120600'><title>C</title></programme>"));
        assertThat(programmes(guide))
                .map(each -> (each.stop() - each.start()) / 60)
                .containsExactly(30L, 120L, 60L);
    }

    @ParameterizedTest
    @CsvSource({
        "20240711200000 EDT,, 20240712000000",
        "20240711200000 mesz,, 20240711180000",
        "20240711200000 GMT+5:30,, 20240711143000",
        "20240711200000 Europe/London,, 20240711190000",
        "20240711200000 CST,,",
        "20240111200000 CST, America/Chicago, 20240112020000",
        "20240111200000, Europe/Berlin, 20240111190000",
        "20240711200000, Europe/Berlin, 20240711180000",
        "20240711200000 +0000, Europe/Berlin, 20240711200000"
    })
    void zonesAreReadUnlessTheyAreAmbiguous(String written, ZoneId zone, String utc) {
        assertThat(XmltvTime.parse(written, Optional.ofNullable(zone)).stream()
                        .mapToObj(XmltvTime::format)
                        .findFirst())
                .isEqualTo(Optional.ofNullable(utc).map(time -> time + " +0000"));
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
        assertRefused("BZh9", "archive");
        assertThatThrownBy(() -> read(zip("guide.pdf"))).hasMessageContaining("no .xml");
        assertRefused(FILE.substring(0, FILE.indexOf("<credits>")), "at line 9");
        assertRefused("<tv>" + "<a>".repeat(100), "nested");
        assertRefused("<tv><!--" + "x".repeat(2 * XmlCharacters.MAX_ENTRY_CHARS), "entries is larger");
        byte[] packed = gzip(FILE.getBytes(UTF_8));
        assertThatThrownBy(() -> read(Arrays.copyOf(packed, packed.length / 2))).hasMessageContaining("cut short");
        byte[] large = gzip(("<tv>" + "<a/>".repeat(300_000) + "</tv>").getBytes(UTF_8));
        assertThatThrownBy(() -> XmltvReader.read(
                        new ByteArrayInputStream(large), new ChannelMatcher(List.of()), Optional.empty(), 1 << 20))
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

    private static byte[] xz(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (XZOutputStream out = new XZOutputStream(packed, new LZMA2Options(0))) {
            out.write(plain);
        }
        return packed.toByteArray();
    }

    /** The last of the entries is the guide. */
    private static byte[] zip(String... names) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(packed)) {
            for (String name : names) {
                out.putNextEntry(new ZipEntry(name));
                out.write((name.equals(names[names.length - 1]) ? FILE : "Something else").getBytes(UTF_8));
            }
        }
        return packed.toByteArray();
    }

    /** A programme of channel 1 on each line, from line 2. */
    private static byte[] file(String... programmes) {
        String start = "\n<programme channel='1' ";
        return ("<tv>" + start + String.join(start, programmes) + "\n</tv>").getBytes(UTF_8);
    }

    private static List<Programme> programmes(ImportedGuide guide) {
        return guide.listingOf("1").orElseThrow().schedule().listing();
    }

    private static ListedChannel channel(String number, String name) {
        return new ListedChannel(number, name, false, false, false, "", "");
    }
}
