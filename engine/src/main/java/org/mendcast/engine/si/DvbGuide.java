package org.mendcast.engine.si;

import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.psi.Section;
import org.mendcast.engine.si.GuideListener.Subject;

/** Turns DVB's event information tables into events. */
final class DvbGuide {
    static final int EIT_PID = 0x12;

    private static final int PRESENT_FOLLOWING_ACTUAL = 0x4E;
    private static final int PRESENT_FOLLOWING_OTHER = 0x4F;
    private static final int FIRST_SCHEDULE_OTHER = 0x60;
    private static final int LAST_SCHEDULE_OTHER = 0x6F;
    private static final int MAX_PRESENT_AND_FOLLOWING = 2048;

    private record Slot(Subject subject, int sectionNumber) {}

    private final GuideListener listener;
    private final Dialect dialect;
    private final SeenSections seen = new SeenSections();
    private final BoundedMap<Slot, List<GuideEvent>> presentAndFollowing = new BoundedMap<>(MAX_PRESENT_AND_FOLLOWING);
    private long unreadableEvents;

    DvbGuide(GuideListener listener, Dialect dialect) {
        this.listener = listener;
        this.dialect = dialect;
    }

    void onEitSection(byte[] section, int length) {
        int tableId = Section.tableId(section);
        if (tableId < PRESENT_FOLLOWING_ACTUAL
                || tableId > LAST_SCHEDULE_OTHER
                || !Section.isCurrent(section, length)) {
            return;
        }
        FieldReader in = FieldReader.ofBody(section, length);
        int transportStreamId = in.u16();
        int originalNetworkId = in.u16();
        in.skip(2); // segment_last_section_number, last_table_id
        boolean actual = tableId != PRESENT_FOLLOWING_OTHER && tableId < FIRST_SCHEDULE_OTHER;
        Subject subject = new Subject(transportStreamId, Section.tableIdExtension(section), actual);
        if (!listener.wants(subject) || !seen.isNew(transportStreamId << 16 | originalNetworkId, section, length)) {
            return;
        }
        List<GuideEvent> events = new ArrayList<>();
        while (in.has(DvbEventReader.FIXED_SIZE)) {
            DvbEventReader.read(in, dialect).ifPresentOrElse(events::add, () -> unreadableEvents++);
        }
        events.forEach(event -> listener.onEvent(subject, event));
        if (tableId > PRESENT_FOLLOWING_OTHER) {
            reassertPresentAndFollowing(subject, events);
        } else if (Section.number(section) <= 1) {
            presentAndFollowing.put(new Slot(subject, Section.number(section)), events);
        }
    }

    long unreadableEvents() {
        return unreadableEvents;
    }

    long evictions() {
        return seen.evictions() + presentAndFollowing.evictions();
    }

    /** The present/following table tracks overruns that the schedule ignores, so it has the last word. */
    private void reassertPresentAndFollowing(Subject subject, List<GuideEvent> scheduled) {
        for (int number = 0; number <= 1; number++) {
            List<GuideEvent> events = presentAndFollowing.get(new Slot(subject, number));
            if (events != null) {
                events.stream()
                        .filter(event -> scheduled.stream().anyMatch(event::overlaps))
                        .forEach(event -> listener.onEvent(subject, event));
            }
        }
    }
}
