package org.mendcast.bridge.guide;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.si.Tables.eit;
import static org.mendcast.engine.si.Tables.event;
import static org.mendcast.engine.si.Tables.shortEvent;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Crank;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.Lease;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.tuner.TunerException;

class GuideTest {
    private static final Instant EIGHT = Instant.parse("2024-03-11T20:00:00Z");
    private static final String DEVICE_ID = "10A1B2C3";

    private final AtomicLong nanos = new AtomicLong();
    private final Map<String, List<byte[]>> air = new HashMap<>();
    private final List<String> visited = new ArrayList<>();
    private final Map<String, String> flags = new HashMap<>(Map.of("tuner", "file:air"));
    private ScriptedTuner tuner;
    private Node node;
    private TunerPool pool;
    private Lineup lineup;
    private Guide guide;
    private long lastTuningId;

    @TempDir
    Path folder;

    @BeforeEach
    void putAGuideOnTheAir() {
        air.put("mux1", List.of(schedule(0x50, 1, "News", "Film")));
        air.put("mux2", List.of(schedule(0x50, 2, "Café", "Quiz"), schedule(0x60, 3, "From afar", "Later")));
        start(EIGHT.plusSeconds(60));
    }

    @AfterEach
    void stop() {
        assertThat(Crank.faults(node)).isZero();
        node.close();
    }

    @Test
    void visitsEachMultiplexOnceFreesTheTunerAndComesBackHoursLater() throws Exception {
        pass(Duration.ofMinutes(10));
        assertThat(visited).containsExactly("mux1", "mux2", "mux3");
        assertThat(tunings()).isEmpty();
        assertThat(titles("1")).containsExactly("News", "Film");
        assertThat(titles("3")).containsExactly("From afar", "Later");

        pass(Duration.ofHours(4));
        assertThat(visited).containsExactly("mux1", "mux2", "mux3", "mux1", "mux2");
    }

    @Test
    void givesWayToAViewerListensInAndResumesAMinuteAfterTheyLeave() throws Exception {
        pass(Duration.ofSeconds(3));
        Lease viewer = watch("2");
        pass(Duration.ofMinutes(2));
        assertThat(visited).containsExactly("mux1", "mux2");
        assertThat(titles("2")).hasSize(2);

        node.engine().run(viewer::close);
        pass(Duration.ofSeconds(50));
        assertThat(tunings()).isEmpty();
        pass(Duration.ofMinutes(3));
        assertThat(visited).containsExactly("mux1", "mux2", "mux1", "mux3");
    }

    @Test
    void aTunerThatAViewerJoinedIsFreedWhenTheyLeave() throws Exception {
        pass(Duration.ofSeconds(3));
        Lease viewer = watch("1");
        pass(Duration.ofSeconds(3));
        node.engine().run(viewer::close);
        assertThat(tunings()).isEmpty();
    }

    @Test
    void aTableThatKeepsChangingBackDoesNotProlongAVisit() throws Exception {
        air.put("mux1", List.of(schedule(0x4E, 1, "News", "Film"), schedule(0x4E, 1, "News", "Sport")));
        pass(Duration.ofMinutes(1));
        assertThat(visited).containsExactly("mux1", "mux2");
    }

    @Test
    void takesNoTunerWhenSwitchedOff() throws Exception {
        node.settings().change(Map.of("guide-gathering", "off"));
        pass(Duration.ofMinutes(1));
        assertThat(visited).isEmpty();
    }

    @Test
    void aCharacterTableAppliesToOneMultiplexAndMendsItsGuideAtOnce() throws Exception {
        air.put("mux1", List.of(schedule(0x50, 1, "Café", "Film")));
        pass(Duration.ofMinutes(3));
        assertThat(titles("2")).containsExactly("CafØ", "Quiz");

        node.settings().change(Map.of("guide-charset", "2=ISO-8859-1"));
        pass(Duration.ofMinutes(3));
        assertThat(titles("2")).containsExactly("Café", "Quiz");
        assertThat(titles("1")).containsExactly("CafØ", "Film");
    }

    @Test
    void theSameGuideIsServedAfterARestartWithNoReceptionAndAfterARenumbering() throws Exception {
        pass(Duration.ofMinutes(3));
        String before = xmltv();
        node.close();
        air.clear();

        start(EIGHT.plus(Duration.ofDays(400)));
        pass(Duration.ofMinutes(1));
        assertThat(xmltv()).isEqualTo(before).contains("start=\"20240311200000 +0000\"", ">News</title>");

        lineup.edit(lineup.byNumber("1").orElseThrow().id(), "7", "", false, false);
        assertThat(xmltv()).contains("channel=\"7\"><title lang=\"en\">News").doesNotContain("channel=\"1\"");
    }

    @Test
    void whatEndedLongAgoIsDroppedOnlyIfTheClockAgreesWithTheGuide() throws Exception {
        byte[] old = eit(0x50, 1, 1, 8, event(EIGHT.minus(Duration.ofDays(1)), 30, shortEvent("eng", "Old", "")));
        air.put("mux1", List.of(old));
        pass(Duration.ofSeconds(5));
        assertThat(xmltv()).contains(">Old<");
        air.put("mux1", List.of(schedule(0x50, 1, "News", "Film")));
        pass(Duration.ofSeconds(5));
        assertThat(xmltv()).contains(">News<").doesNotContain(">Old<");
    }

    @Test
    void aFileOfFormatOneStillOpens() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("listing-format-1.json")) {
            Files.write(fileOfChannelOne(), sample.readAllBytes());
        }
        assertThat(titles("1")).containsExactly("Ειδήσεις");
    }

    @Test
    void aDamagedFileIsReportedAndKeptWhileTheGuideGoesOn() throws Exception {
        String damaged = "{\"format\": 1, \"origin\": \"\", \"iconUrl\": \"\", \"programmes\": \"H4sI\"}";
        Path file = Files.writeString(fileOfChannelOne(), damaged);
        pass(Duration.ofMinutes(3));
        assertThat(titles("1")).containsExactly("News", "Film");
        guide.close();
        assertThat(file).hasContent(damaged);
        assertThat(node.problems().all()).singleElement().asString().contains(file.toString(), "damaged");
    }

    @Test
    void theHouseholdsXmltvReplacesTheChannelsItHasAndOutlivesItsOwnFailure() throws Exception {
        Path file = Files.writeString(folder.resolve("own.xml"), """
                <tv><channel id="one.example"><display-name>ONE</display-name></channel>
                <programme channel="one.example" start="202403112000" stop="202403142000"><title>Own</title></programme>
                </tv>""");
        node.settings().change(Map.of("guide-xmltv", file.toString()));
        guide.importer().importIfDue();
        pass(Duration.ofMinutes(3));
        assertThat(visited).containsExactly("mux2", "mux3");
        assertThat(titles("1")).containsExactly("Own");
        assertThat(titles("3")).containsExactly("From afar", "Later");

        Files.writeString(file, "<tv>\n<channel");
        guide.importer().importIfDue();
        pass(Duration.ofMinutes(3));
        assertThat(titles("1")).containsExactly("Own");
        assertThat(node.problems().all()).singleElement().asString().contains("own.xml", "line 2");

        node.settings().change(Map.of("guide-xmltv", ""));
        guide.importer().importIfDue();
        assertThat(titles("1")).containsExactly("News", "Film");
        assertThat(node.problems().all()).isEmpty();
    }

    @Test
    void aChannelWithNoGuideHasPlaceholdersUntilRealProgrammesCome() throws Exception {
        List<byte[]> late = air.remove("mux1");
        assertThat(xmltv()).doesNotContain("<programme");
        pass(Duration.ofMinutes(3));
        String placeholder = "stop=\"20240318210000 +0000\" channel=\"1\"><title>One</title>";
        assertThat(xmltv()).contains(placeholder).doesNotContain("<title>Two</title>");
        assertThat(titles("1")).isEmpty();

        node.close();
        start(EIGHT.plusSeconds(600));
        assertThat(xmltv()).as("at once after a restart").contains(placeholder);
        air.put("mux1", late);
        pass(Duration.ofMinutes(1));
        assertThat(xmltv()).doesNotContain("<title>One</title>");

        node.close();
        start(EIGHT.plus(Duration.ofDays(2)));
        assertThat(xmltv()).as("when it has run out").contains(">News<", placeholder);
        node.settings().change(Map.of("guide-placeholders", "off"));
        assertThat(xmltv()).doesNotContain(placeholder);
    }

    @Test
    void theFirstSourceThatHasNotRunOutIsTakenAndOneThatHasIsReported() throws Exception {
        Path first = xmltvFile("first.xml", "One", "20240311", "Two", "20240301");
        Path second = xmltvFile("second.xml", "One", "20240311", "Two", "20240311");
        Path stale = xmltvFile("stale.xml", "Three", "20240301");
        node.settings().change(Map.of("guide-xmltv", first + ", " + second + "\n" + stale, "guide-shift", "2=+1h"));
        guide.importer().importIfDue();
        assertThat(titles("1")).containsExactly("first.xml");
        assertThat(guide.nowAndNext("2"))
                .containsExactly(new Guide.Showing("second.xml", EIGHT.plusSeconds(3600), EIGHT.plusSeconds(7200)));
        assertThat(node.problems().all()).singleElement().asString().contains("stale.xml has run out");
    }

    @Test
    void aMatchThatBecomesAmbiguousIsGivenUpButOneThatIsMissingForADayIsKept() throws Exception {
        Path file = xmltvFile("own.xml", "One", "20240311", "Two", "20240311");
        node.settings().change(Map.of("guide-xmltv", file.toString()));
        guide.importer().importIfDue();
        xmltvFile("own.xml", "One", "20240311", "ONE", "20240311", "Three", "20240311");
        guide.importer().importIfDue();
        assertThat(titles("1")).isEmpty();
        assertThat(titles("2")).containsExactly("own.xml");
        assertThat(node.problems().all()).singleElement().asString().contains("ambiguous", "none: 1.");
    }

    @Test
    void aChosenIdAndAShiftFollowTheirChannelThroughARenumbering() throws Exception {
        node.settings().change(ownChoices());
        guide.importer().importIfDue();
        renumber("1", "7");
        renumber("2", "1");
        assertOnlySevenHasTheChoices();

        guide.importer().importIfDue();
        assertOnlySevenHasTheChoices();
        assertThat(node.settings().view(SettingTable.GUIDE_CHANNELS).text()).isEqualTo("7=c0");
        assertThat(node.settings().view(SettingTable.GUIDE_SHIFT).text()).isEqualTo("+30min\n7=+30min");
        assertThat(node.problems().all()).isEmpty();
    }

    @Test
    void thoseOfAFlagFollowItThroughARestartAndThePageSaysWhatToWrite() throws Exception {
        flags.putAll(ownChoices());
        node.close();
        start(EIGHT);
        renumber("1", "7");
        renumber("2", "1");
        node.close();
        start(EIGHT);
        guide.importer().importIfDue();
        assertOnlySevenHasTheChoices();
        assertThat(node.problems().all()).hasSize(2).asString().contains("\"7=c0\"", "--guide-channels");

        flags.putAll(Map.of("guide-channels", "7=c0", "guide-shift", "7=+1h"));
        node.close();
        start(EIGHT);
        guide.importer().importIfDue();
        assertOnlySevenHasTheChoices();
        assertThat(node.problems().all()).isEmpty();
    }

    @Test
    void channelNumbersOfFormatOneStillOpen() throws Exception {
        flags.putAll(ownChoices());
        renumber("1", "7");
        node.close();
        try (InputStream sample = getClass().getResourceAsStream("channel-numbers-format-1.json")) {
            Files.write(folder.resolve("guide/channel-numbers.json"), sample.readAllBytes());
        }
        start(EIGHT);
        guide.importer().importIfDue();
        assertThat(titles("7")).containsExactly("own.xml");
    }

    @Test
    void aPreparedGuideIsServedWithoutReadingItsListingsAndFollowsEveryChange() throws Exception {
        Path file = xmltvFile("own.xml", "One", "20240311");
        Files.writeString(file, Files.readString(file).replace("</channel>", "<genre>A</genre></channel>"));
        node.settings().change(Map.of("guide-xmltv", file.toString()));
        guide.importer().importIfDue();
        guide.prepareXmltv();
        guide.prepareXmltv();
        Path stored = folder.resolve("guide/xmltv").resolve(fileOfChannelOne().getFileName());
        Path aside = Files.move(stored, folder.resolve("aside"));
        assertThat(xmltv()).contains("start=\"20240311200000 +0000\"", "<genre>A</genre>");
        Files.move(aside, stored);

        node.settings().change(Map.of("guide-shift", "+1h"));
        assertThat(xmltv()).contains("start=\"20240311210000 +0000\"", "<genre>A</genre>");
        xmltvFile("own.xml", "One", "20240312");
        guide.importer().importIfDue();
        assertThat(xmltv()).contains("start=\"20240312210000 +0000\"").doesNotContain("<genre>");
    }

    @Test
    void aChannelThatTheCacheHasNoRoomForIsServedAndCounted() throws Exception {
        pass(Duration.ofSeconds(5));
        AtomicLong leftOut = new AtomicLong();
        LineupEntry one = lineup.byNumber("1").orElseThrow();
        assertThat(new XmltvCache(10, leftOut).programmes(one, guide.supplyOf(one)))
                .contains(">News<");
        assertThat(leftOut).hasValue(1);
    }

    @Test
    void aLogoIsCopiedOnceAndOutlivesItsServerAndAnUploadOutranksIt() throws Exception {
        HttpServer web = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        AtomicLong requests = new AtomicLong();
        web.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write("GIF87a".getBytes(StandardCharsets.US_ASCII));
            exchange.close();
        });
        web.start();
        String url = "http://127.0.0.1:" + web.getAddress().getPort() + "/one";
        try {
            Path file = xmltvFile("own.xml", "One", "20240311");
            Files.writeString(
                    file, Files.readString(file).replace("</channel>", "<icon src='" + url + "'/></channel>"));
            node.settings().change(Map.of("guide-xmltv", file.toString()));
            guide.importer().importIfDue();
            assertThat(xmltv()).contains(url);
            guide.logos().copyDue();
            guide.logos().copyDue();
        } finally {
            web.stop(0);
        }
        assertThat(requests).hasValue(1);
        node.close();
        start(EIGHT);
        int id = lineup.byNumber("1").orElseThrow().id();
        assertThat(xmltv()).contains("<icon src=\"http://bridge/logos/" + id + "-");
        assertThat(guide.logos().pictureOf(id).orElseThrow().picture())
                .asString()
                .isEqualTo("GIF87a");

        Path uploads = Files.createDirectories(folder.resolve("guide/uploaded-logos"));
        try (InputStream sample = getClass().getResourceAsStream("logo-format-1.json")) {
            Files.copy(sample, uploads.resolve(DEVICE_ID + "-" + id + ".json"));
        }
        assertThat(guide.logos().pictureOf(id).orElseThrow().picture())
                .asString()
                .isEqualTo("GIF89a.");
    }

    /** For each name and day, a channel with one programme at eight, which has the file's name for its title. */
    private Path xmltvFile(String name, String... namesAndDays) throws IOException {
        StringBuilder file = new StringBuilder("<tv>");
        for (int i = 0; i < namesAndDays.length; i += 2) {
            file.append("<channel id='c%d'><display-name>%s</display-name></channel>".formatted(i, namesAndDays[i]));
            file.append("<programme channel='c%d' start='%s2000'>".formatted(i, namesAndDays[i + 1]));
            file.append("<title>" + name + "</title></programme>");
        }
        return Files.writeString(folder.resolve(name), file + "</tv>");
    }

    private Map<String, String> ownChoices() throws IOException {
        String file = xmltvFile("own.xml", "Other", "20240311").toString();
        return Map.of("guide-xmltv", file, "guide-channels", "1=c0", "guide-shift", "+30min, 1=+30min");
    }

    private void assertOnlySevenHasTheChoices() {
        assertThat(guide.nowAndNext("7"))
                .containsExactly(new Guide.Showing("own.xml", EIGHT.plusSeconds(3600), EIGHT.plusSeconds(7200)));
        assertThat(titles("1")).isEmpty();
    }

    private void renumber(String from, String to) {
        lineup.edit(lineup.byNumber(from).orElseThrow().id(), to, "", false, false);
    }

    private void start(Instant now) {
        DataDirectory data = DataDirectory.open(folder);
        node = new Node(data, new Settings(data, flags, Map.of()), new EngineLoop(nanos::get));
        tuner = new ScriptedTuner();
        lineup = new Lineup(data, node.problems(), node.overflows(), () -> DEVICE_ID);
        pool = new TunerPool(node.engine());
        Tuners tuners = node.closeLater(new Tuners(node, lineup, pool, url -> tuner));
        assertThat(tuners.awaitListings(Duration.ofSeconds(10))).isTrue();
        guide = node.closeLater(new Guide(node, pool, lineup, Clock.fixed(now, ZoneOffset.UTC)));
    }

    private void pass(Duration time) throws InterruptedException {
        for (long second = 0; second < time.toSeconds(); second++) {
            nanos.addAndGet(1_000_000_000);
            Crank.fireDueTimers(node);
            for (TuningView tuning : tunings()) {
                if (tuning.id() != lastTuningId) {
                    lastTuningId = tuning.id();
                    visited.add(tuning.multiplex());
                }
                tuner.send(tuning.multiplex(), air.getOrDefault(tuning.multiplex(), List.of()));
            }
        }
        guide.fileEvents();
    }

    private Lease watch(String number) {
        Receiver screen = new Receiver() {
            @Override
            public void onPacket(byte[] bytes, int offset, long nowNanos) {}

            @Override
            public void onEnded(TunerException reason, long nowNanos) {
                throw new AssertionError("The viewer was cut off", reason);
            }
        };
        return node.engine()
                .call(now -> pool.lease(lineup.byNumber(number).orElseThrow().sources(), Priority.VIEWER, screen, now))
                .orElseThrow();
    }

    private List<TuningView> tunings() {
        return node.engine().call(pool::tunings);
    }

    private List<String> titles(String number) {
        return guide.nowAndNext(number).stream().map(Guide.Showing::title).toList();
    }

    private String xmltv() {
        return XmltvRoute.pieces(guide, lineup, "http://bridge").stream()
                .map(Supplier::get)
                .collect(Collectors.joining());
    }

    private Path fileOfChannelOne() throws IOException {
        int id = lineup.byNumber("1").orElseThrow().id();
        return Files.createDirectories(folder.resolve("guide/broadcast")).resolve(DEVICE_ID + "-" + id + ".json");
    }

    private static byte[] schedule(int tableId, int service, String now, String next) {
        return eit(
                tableId,
                service,
                service,
                0,
                event(EIGHT, 30, shortEvent("eng", now, "")),
                event(EIGHT.plusSeconds(1800), 90, shortEvent("eng", next, "")));
    }
}
