package org.mendcast.engine.si;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.si.Tables.bytes;
import static org.mendcast.engine.si.Tables.counted;
import static org.mendcast.engine.si.Tables.eit;
import static org.mendcast.engine.si.Tables.event;
import static org.mendcast.engine.si.Tables.latin1;
import static org.mendcast.engine.si.Tables.loop;
import static org.mendcast.engine.si.Tables.send;
import static org.mendcast.engine.si.Tables.shortEvent;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.psi.Sections;

class GuideCollectorTest implements GuideListener {
    private static final Instant EIGHT = Instant.parse("2024-03-11T20:00:00Z");
    private static final int UNWANTED = 99;
    /** 1,394,222,418 GPS seconds: {@link #EIGHT} with 18 leap seconds. */
    private static final String GPS_EIGHT = "%08x".formatted(1_394_222_418);

    private final List<GuideEvent> events = new ArrayList<>();
    private final List<Subject> subjects = new ArrayList<>();
    private final GuideCollector collector = new GuideCollector(DvbText.STANDARD, this);

    @Override
    public boolean wants(Subject subject) {
        return subject.programNumber() != UNWANTED;
    }

    @Override
    public void onEvent(Subject subject, GuideEvent event) {
        subjects.add(subject);
        events.add(event);
    }

    @Test
    void readsTheTimesOfTheStandardsOwnExample() {
        send(collector, 0x12, eit(0x50, 7, 1, 0, bytes(1, "c079124500 014530", loop(shortEvent("eng", "A", "")))));
        assertThat(events.get(0).start()).isEqualTo("1993-10-13T12:45:00Z");
        assertThat(events.get(0).stop()).isEqualTo("1993-10-13T14:30:30Z");
    }

    @Test
    void datesGoOnAfterTheirSixteenBitsRunOut() {
        Instant later = Instant.parse("2039-01-01T00:00:00Z");
        send(collector, 0x12, eit(0x50, 7, 1, 0, event(later, 30, shortEvent("eng", "A", ""))));
        assertThat(events).extracting(GuideEvent::start).containsExactly(later);
    }

    @Test
    void joinsAnEventsDescriptorsInItsFirstLanguage() {
        byte[] film = event(
                EIGHT,
                90,
                shortEvent("ger", "Film", "Teil 1"),
                shortEvent("eng", "Movie", "Part 1"),
                extended("eng", bytes(), "Wrong language"),
                extended("ger", bytes(counted(latin1("Regie")), counted(latin1("Niemand"))), "Ein lan"),
                extended("ger", bytes(), "ger Text"),
                "5404 1400 2300",
                bytes("5504", latin1("DEU"), "09"));
        send(collector, 0x12, eit(0x50, 7, 1, 0, film));
        assertThat(events)
                .containsExactly(new GuideEvent(
                        EIGHT,
                        EIGHT.plusSeconds(5400),
                        "ger",
                        "Film",
                        "Teil 1",
                        "Ein langer Text\nRegie: Niemand",
                        List.of("Movie / Drama", "Documentary"),
                        12));
    }

    @Test
    void reportsNeitherRepeatsNorUnwantedServicesNorEventsWithoutTimeOrTitle() {
        byte[] news = event(EIGHT, 15, shortEvent("eng", "News", ""));
        byte[] undefined = bytes(1, "ffffffffff 001500", loop(shortEvent("eng", "On demand", "")));
        for (int repeat = 0; repeat < 3; repeat++) {
            send(collector, 0x12, eit(0x50, 7, 1, 0, undefined, event(EIGHT, 15), news));
            send(collector, 0x12, eit(0x60, 8, 1, 0, news));
            send(collector, 0x12, eit(0x50, 7, UNWANTED, 0, news));
        }
        assertThat(subjects).containsExactly(new Subject(7, 1, true), new Subject(8, 1, false));
        assertThat(collector.unreadableEvents()).isEqualTo(2);
    }

    @Test
    void thePresentEventHasTheLastWordOverTheSchedule() {
        send(collector, 0x12, eit(0x4E, 7, 1, 0, event(EIGHT, 60, shortEvent("eng", "Extra time", ""))));
        send(collector, 0x12, eit(0x50, 7, 1, 0, event(EIGHT, 60, shortEvent("eng", "Planned", ""))));
        assertThat(events).last().extracting(GuideEvent::title).isEqualTo("Extra time");
    }

    @Test
    void psipEventsWaitForTheTimeAndTakeTheirTextInEitherOrder() {
        sendPsipTables();
        byte[] table = Sections.build(0xCB, 3, 0, bytes("00 02", psipEvent(1, "News"), psipEvent(2, "Météo")));
        send(collector, 0x1E00, Sections.build(0xCC, 0, 0, bytes("00", 3, 1 << 2 | 2, atscText("Before"))));
        send(collector, 0x1D00, table);
        assertThat(events).isEmpty();

        send(collector, 0x1FFB, Sections.build(0xCD, 0, 0, bytes("00", GPS_EIGHT, "12 0000")));
        send(collector, 0x1D00, table);
        send(collector, 0x1D00, table);
        send(collector, 0x1E00, Sections.build(0xCC, 0, 0, bytes("00", 3, 2 << 2 | 2, atscText("After"))));

        assertThat(subjects).containsOnly(new Subject(7, 1, true));
        assertThat(events)
                .extracting(event -> event.title() + "/" + event.description() + "/" + event.stop())
                .containsExactly(
                        "News/Before/2024-03-11T20:30:00Z",
                        "Météo//2024-03-11T20:30:00Z",
                        "Météo/After/2024-03-11T20:30:00Z");
    }

    @Test
    void aStationThatSendsNoTimeStillGetsAGuide() {
        for (int repeat = 0; repeat < 10; repeat++) {
            sendPsipTables();
            send(collector, 0x1D00, Sections.build(0xCB, 3, 0, bytes("00 01", psipEvent(1, "News"))));
        }
        assertThat(events).extracting(GuideEvent::start).containsExactly(EIGHT);
    }

    @Property(seed = "1")
    void junkGivesOnlyWellFormedEvents(@ForAll byte[] body) {
        send(collector, 0x1FFB, Sections.build(0xC7, 0, 0, body));
        send(collector, 0x1FFB, Sections.build(0xCD, 0, 0, body));
        sendPsipTables();
        send(collector, 0x1D00, Sections.build(0xCB, 3, 0, body));
        send(collector, 0x1E00, Sections.build(0xCC, 3, 0, body));
        send(collector, 0x12, Sections.build(0x50, 1, 0, body));
        send(collector, 0x12, eit(0x4E, 7, 1, 0, event(EIGHT, 5, "4d", counted(body), "4e", counted(body))));
        assertThat(events)
                .allMatch(event -> !event.title().isBlank() && event.stop().isAfter(event.start()));
        events.clear();
    }

    private void sendPsipTables() {
        byte[] tables = bytes("00", 2, "0100 fd00 e0 00000000 f000", "0200 fe00 e0 00000000 f000", "f000");
        byte[] channels = bytes("00 01", Tables.virtualChannel("WXYZ", 5, 1, 7, 1, 0x0DC2, 3), "fc00");
        send(collector, 0x1FFB, Sections.build(0xC7, 0, 0, tables));
        send(collector, 0x1FFB, Sections.build(0xC8, 7, 0, channels));
    }

    private static byte[] psipEvent(int id, String title) {
        return bytes(0xC000 | id, GPS_EIGHT, "d00708", counted(atscText(title)), "f000");
    }

    private static byte[] atscText(String text) {
        return bytes("01", latin1("eng"), "01 00 00", counted(latin1(text)));
    }

    private static byte[] extended(String language, byte[] items, String text) {
        return bytes("4e", counted("00", latin1(language), counted(items), counted(latin1(text))));
    }
}
