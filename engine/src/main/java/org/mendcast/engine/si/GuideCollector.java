package org.mendcast.engine.si;

import org.mendcast.engine.psi.SectionAssembler;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Finds the programme guide in a DVB or ATSC multiplex, and reports what is new in it. Give it all packets. */
public final class GuideCollector implements PacketSink {
    private final DvbGuide dvb;
    private final AtscGuide atsc;
    private final SectionAssembler events;
    private final SectionAssembler time;

    public GuideCollector(DvbText text, GuideListener listener) {
        dvb = new DvbGuide(listener, text);
        atsc = new AtscGuide(listener);
        events = new SectionAssembler(dvb::onEitSection);
        time = new SectionAssembler(dvb::onTimeSection);
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        switch (TsPacket.pid(bytes, offset)) {
            case DvbGuide.EIT_PID -> events.onPacket(bytes, offset);
            case DvbGuide.TIME_PID -> time.onPacket(bytes, offset);
            default -> atsc.onPacket(bytes, offset);
        }
    }

    /** Events left out for want of a time or a readable title. */
    public long unreadableEvents() {
        return dvb.unreadableEvents() + atsc.unreadableEvents();
    }

    /** Entries that its bounded tables had to forget. */
    public long evictions() {
        return dvb.evictions() + atsc.evictions();
    }
}
