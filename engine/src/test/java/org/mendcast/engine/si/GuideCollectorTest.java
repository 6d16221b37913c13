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

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.psi.Sections;
import org.mendcast.engine.si.GuideEvent.Translation;

class GuideCollectorTest implements GuideListener {
    private static final Instant EIGHT = Instant.parse("2024-03-11T20:00:00Z");
    private static final int UNWANTED = 99;
    /** 1,394,222,418 GPS seconds: {@link #EIGHT} with 18 leap seconds. */
    private static final String GPS_EIGHT = "%08x".formatted(1_394_222_418);

    private final List<GuideEvent> events = new ArrayList<>();
    private final List<Subject> subjects = new ArrayList<>();
    private final GuideCollector collector = new GuideCollector(DvbText.STANDARD, this, InstantSource.fixed(EIGHT));

    @Override
    public boolean wants(Subject subject) {
        return subject.programNumber() != UNWANTED;
    }

    @Override
    public void onEvent(Subject subject, GuideEvent event) {
        subjects.add(subject);
        events.add(event);
    }

    @Override
    public void onEventsWithdrawn() {
        events.clear();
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
    void joinsAnEventsDescriptorsInEachLanguage() {
        byte[] film = event(
                EIGHT,
                90,
                shortEvent("ger", "Film", "Teil 1"),
                shortEvent("eng", "Movie", "Part 1"),
                extended("eng", bytes(), "In English"),
                extended("ger", bytes(counted(latin1("Regie")), counted(latin1("Niemand"))), "Ein lan"),
                extended("ger", bytes(), "ger Text"),
                "5404 1400 2300",
                bytes("76", counted("0d 0001", "04", counted(latin1("/E1")), "c8", counted(latin1("/S1")))),
                bytes("5508", latin1("AUT"), "00", latin1("DEU"), "09"));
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
                        12,
                        "",
                        List.of(new Translation("eng", "Movie", "Part 1", "In English")),
                        "/e1",
                        "/s1"));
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

    @Test
    void psipGivesRatingsGenresAndEveryLanguage() {
        sendPsipTables();
        send(collector, 0x1FFB, Sections.build(0xCD, 0, 0, bytes("00", GPS_EIGHT, "12 0000")));
        byte[] titles = bytes(
                "02",
                latin1("eng"),
                "01 00 00",
                counted(latin1("Night")),
                latin1("spa"),
                "01 00 00",
                counted(latin1("Noche")));
        List<byte[]> descriptors = List.of(
                bytes("87", counted("c1 01 02 00f4 04f1", counted(atscText("TV-14-V"))), "ab02 e125"),
                bytes("87", counted("c1 01 01 07f4 00")),
                bytes("87", counted("c1 01 01 05f2 00")),
                bytes("87", counted("c1 09 01 00f1", counted(atscText("B15")))),
                bytes("ab04 e3 88 9b 26"));
        for (byte[] each : descriptors) {
            send(
                    collector,
                    0x1D00,
                    Sections.build(
                            0xCB, 3, 0, bytes("00 01", 0xC001, GPS_EIGHT, "d00708", counted(titles), loop(each))));
        }
        assertThat(events)
                .extracting(event -> event.rating() + event.categories())
                .containsExactly("TV-14[Sports]", "PG-13[Movie]", "TV-Y7[Children]", "B15[]", "[Children, News]");
        assertThat(events.get(0).translations()).containsExactly(new Translation("spa", "Noche", "", ""));
    }

    @Test
    void isdbWithdrawsWhatWasReadAsDvbAndKeepsTheTimeOfItsOwnClock() {
        byte[] table = eit(
                0x50, 7, 1, 0, event(EIGHT, 60, shortEvent("por", "Vôlei", ""), "5402 1000 5504", latin1("BRA"), "23"));
        send(collector, 0x12, table);
        assertThat(collector.settlingTime()).isPositive();
        send(collector, 0x10, Sections.build(0x40, 1, 0, bytes(loop(), loop(7, 1, loop("fa04 89160f90")))));
        send(collector, 0x14, bytes("707005 c079 124500")); // a recording's, which says nothing of the zone
        send(collector, 0x12, table);
        assertThat(events)
                .extracting(event -> event.start() + " " + event.title() + event.categories() + event.minimumAge())
                .containsExactly("2024-03-11T23:00:00Z Vôlei[Sports]12");

        send(collector, 0x14, bytes("707005 ebdc 150130")); // Lima, and 90 s fast
        send(collector, 0x12, table);
        assertThat(events).extracting(GuideEvent::start).containsExactly(EIGHT.plus(Duration.ofHours(5)));
        assertThat(collector.settlingTime()).isZero();
    }

    @Test
    void aPrivateDescriptorOfDvbDoesNotMakeItIsdb() {
        send(collector, 0x10, Sections.build(0x40, 1, 0, bytes(loop(), loop(7, 1, loop("5f04 00000028 fa00")))));
        send(collector, 0x14, bytes("707005 ebdc 150000"));
        send(collector, 0x12, eit(0x50, 7, 1, 0, event(EIGHT, 60, shortEvent("eng", "A", ""), "5402 1500")));
        assertThat(events)
                .extracting(event -> event.start() + "" + event.categories())
                .containsExactly(EIGHT + "[Soap]");
    }

    @Property(seed = "1")
    void junkGivesOnlyWellFormedEvents(@ForAll byte[] body) {
        send(collector, 0x1FFB, Sections.build(0xC7, 0, 0, body));
        send(collector, 0x1FFB, Sections.build(0xCD, 0, 0, body));
        sendPsipTables();
        send(collector, 0x1D00, Sections.build(0xCB, 3, 0, body));
        send(collector, 0x1E00, Sections.build(0xCC, 3, 0, body));
        send(collector, 0x12, Sections.build(0x50, 1, 0, body));
        send(
                collector,
                0x12,
                eit(0x4E, 7, 1, 0, event(EIGHT, 5, "4d", counted(body), "4e", counted(body), "76", counted(body))));
        send(collector, 0x10, Sections.build(0x40, 1, 0, body));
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
