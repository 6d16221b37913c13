package org.mendcast.engine.si;

import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.Section;
import org.mendcast.engine.psi.SectionAssembler;
import org.mendcast.engine.psi.TableCollector;
import org.mendcast.engine.si.GuideEvent.Translation;
import org.mendcast.engine.si.GuideListener.Subject;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * Turns PSIP (A/65) into events. The master guide table names the PIDs of events and of their texts, the virtual
 * channel table says which program a source is, and the system time table relates GPS time to UTC.
 */
final class AtscGuide implements PacketSink {
    private static final int MGT = 0xC7;
    private static final int EIT = 0xCB;
    private static final int ETT = 0xCC;
    private static final int STT = 0xCD;
    private static final int GENRE_DESCRIPTOR = 0xAB;
    private static final Instant GPS_EPOCH = Instant.parse("1980-01-06T00:00:00Z");
    private static final int LEAP_SECONDS_SINCE_2017 = 18;
    /** The time is due every second and the channels every 400 ms; after this many of them it is not coming. */
    private static final int CHANNEL_TABLES_WITHOUT_TIME = 8;
    /** A/65 allows 128 event tables and as many text tables. */
    private static final int MAX_PIDS = 256;

    private static final int MAX_EVENTS = 4096;

    private final GuideListener listener;
    private final SeenSections seen = new SeenSections();
    private final TableCollector vct = new TableCollector();
    private final SectionAssembler base = new SectionAssembler(this::onBaseSection);
    private final Map<Integer, Subject> sources = new HashMap<>();
    private final BoundedMap<Integer, GuideEvent> eventsByEtmId = new BoundedMap<>(MAX_EVENTS);
    private final BoundedMap<Integer, List<AtscText>> textsByEtmId = new BoundedMap<>(MAX_EVENTS);
    private @Nullable SectionAssembler[] assemblers = new SectionAssembler[0];
    private int leapSeconds = -1;
    private int channelTables;
    private long unreadableEvents;

    AtscGuide(GuideListener listener) {
        this.listener = listener;
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        int pid = TsPacket.pid(bytes, offset);
        SectionAssembler assembler = pid < assemblers.length ? assemblers[pid] : null;
        if (pid == VirtualChannel.PSIP_PID) {
            base.onPacket(bytes, offset);
        } else if (assembler != null) {
            assembler.onPacket(bytes, offset);
        }
    }

    boolean isPresent() {
        return !sources.isEmpty();
    }

    long unreadableEvents() {
        return unreadableEvents;
    }

    long evictions() {
        return seen.evictions() + eventsByEtmId.evictions() + textsByEtmId.evictions();
    }

    private void onBaseSection(byte[] section, int length) {
        if (!Section.isCurrent(section, length)) {
            return;
        }
        int tableId = Section.tableId(section);
        FieldReader in = afterProtocolVersion(section, length);
        if (tableId == MGT && seen.isNew(VirtualChannel.PSIP_PID, section, length)) {
            listenToPids(in);
        } else if (tableId == STT && in.has(5)) {
            in.skip(4); // system_time
            leapSeconds = in.u8();
        } else if (VirtualChannel.isTable(tableId)) {
            onChannelSection(section, length);
        }
    }

    private void onChannelSection(byte[] section, int length) {
        if (vct.add(section, length)) {
            sources.clear();
            for (VirtualChannel channel : VirtualChannel.parse(vct.sections())) {
                sources.put(
                        channel.sourceId(), new Subject(channel.transportStreamId(), channel.programNumber(), true));
            }
        }
        if (leapSeconds < 0 && ++channelTables >= CHANNEL_TABLES_WITHOUT_TIME) {
            leapSeconds = LEAP_SECONDS_SINCE_2017;
        }
    }

    /** 6.2: table types 0x0100 to 0x017F are events, and 0x0200 to 0x027F their texts. */
    private void listenToPids(FieldReader in) {
        assemblers = new SectionAssembler[TsPacket.PID_COUNT];
        int pids = 0;
        for (int tables = in.u16(); tables > 0 && in.has(11) && pids < MAX_PIDS; tables--) {
            int family = in.u16() & 0xFF80;
            int pid = in.u16() & 0x1FFF;
            in.skip(5); // version 8, number_bytes 32
            in.skip(in.u16() & 0x0FFF); // descriptors
            if (family == 0x0100 || family == 0x0200) {
                assemblers[pid] = new SectionAssembler((section, length) -> onGuideSection(pid, section, length));
                pids++;
            }
        }
    }

    private void onGuideSection(int pid, byte[] section, int length) {
        if (!Section.isCurrent(section, length)) {
            return;
        }
        if (Section.tableId(section) == ETT) {
            onText(afterProtocolVersion(section, length));
        } else if (Section.tableId(section) == EIT && leapSeconds >= 0) {
            int sourceId = Section.tableIdExtension(section);
            Subject subject = sources.get(sourceId);
            if (subject != null && listener.wants(subject) && seen.isNew(pid, section, length)) {
                FieldReader in = afterProtocolVersion(section, length);
                for (int events = in.u8(); events > 0 && in.has(12); events--) {
                    onEvent(subject, sourceId, in);
                }
            }
        }
    }

    /** 6.5. */
    private void onEvent(Subject subject, int sourceId, FieldReader in) {
        int etmId = sourceId << 16 | (in.u16() & 0x3FFF) << 2 | 0b10;
        Instant start = toUtc(in.u32());
        int field = in.u24(); // reserved 2, ETM_location 2, length_in_seconds 20
        int seconds = field & 0xFFFFF;
        List<Translation> titles = AtscText.parse(in.slice(in.u8())).stream()
                .map(title -> new Translation(title.language(), TextCleaner.oneLine(title.text()), "", ""))
                .toList();
        List<Descriptor> descriptors = in.descriptors(in.u16() & 0x0FFF);
        if (seconds == 0 || titles.isEmpty()) {
            unreadableEvents++;
            return;
        }
        GuideEvent event = event(start, seconds, titles, descriptors);
        GuideEvent former = eventsByEtmId.put(etmId, event);
        if (former != null && !former.title().equals(event.title())) {
            textsByEtmId.put(etmId, List.of()); // the id has passed to another programme
        }
        List<AtscText> texts = textsByEtmId.get(etmId);
        listener.onEvent(subject, texts == null ? event : described(event, texts));
    }

    private static GuideEvent event(
            Instant start, int seconds, List<Translation> titles, List<Descriptor> descriptors) {
        ContentAdvisory advisory = ContentAdvisory.NONE;
        Set<String> categories = new LinkedHashSet<>();
        for (Descriptor descriptor : descriptors) {
            FieldReader in = new FieldReader(descriptor.body());
            if (descriptor.tag() == ContentAdvisory.TAG) {
                advisory = ContentAdvisory.parse(in);
            } else if (descriptor.tag() == GENRE_DESCRIPTOR) {
                for (int count = in.u8() & 0x1F; count > 0; count--) {
                    categories.add(Genres.atsc(in.u8()));
                }
            }
        }
        categories.add(advisory.category());
        categories.remove("");
        return new GuideEvent(
                start,
                start.plusSeconds(seconds),
                titles.get(0).language(),
                titles.get(0).title(),
                "",
                "",
                List.copyOf(categories),
                0,
                advisory.rating(),
                titles.subList(1, titles.size()),
                "",
                "");
    }

    /** 6.6. A text may come before its event or after it. */
    private void onText(FieldReader in) {
        int etmId = (int) in.u32();
        List<AtscText> texts = AtscText.parse(in);
        if (texts.equals(textsByEtmId.put(etmId, texts))) {
            return;
        }
        GuideEvent event = eventsByEtmId.get(etmId);
        Subject subject = sources.get(etmId >>> 16);
        if (event != null && subject != null) {
            listener.onEvent(subject, described(event, texts));
        }
    }

    private static GuideEvent described(GuideEvent event, List<AtscText> texts) {
        Map<String, Translation> byLanguage = new LinkedHashMap<>();
        byLanguage.put(event.language(), new Translation(event.language(), event.title(), "", ""));
        event.translations().forEach(title -> byLanguage.put(title.language(), title));
        for (AtscText text : texts) {
            Translation titled = byLanguage.get(text.language());
            String title = titled == null ? "" : titled.title();
            byLanguage.put(text.language(), new Translation(text.language(), title, "", text.text()));
        }
        return event.withTexts(List.copyOf(byLanguage.values()));
    }

    private Instant toUtc(long gpsSeconds) {
        return GPS_EPOCH.plusSeconds(gpsSeconds - leapSeconds);
    }

    private static FieldReader afterProtocolVersion(byte[] section, int length) {
        FieldReader in = FieldReader.ofBody(section, length);
        in.skip(1);
        return in;
    }
}
