package org.mendcast.engine.si;

import org.mendcast.engine.psi.SectionAssembler;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Finds the programme guide in a DVB or ATSC multiplex, and reports what is new in it. Give it all packets. */
public final class GuideCollector implements PacketSink {
    private final DvbGuide dvb;
    private final AtscGuide atsc;
    private final SectionAssembler events;

    public GuideCollector(DvbText text, GuideListener listener) {
        dvb = new DvbGuide(listener, text);
        atsc = new AtscGuide(listener);
        events = new SectionAssembler(dvb::onEitSection);
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        if (TsPacket.pid(bytes, offset) == DvbGuide.EIT_PID) {
            events.onPacket(bytes, offset);
        } else {
            atsc.onPacket(bytes, offset);
        }
    }

    /** Events left out for want of a time or a readable title. */
    long unreadableEvents() {
        return dvb.unreadableEvents() + atsc.unreadableEvents();
    }

    /** Entries that its bounded tables had to forget. */
    public long evictions() {
        return dvb.evictions() + atsc.evictions();
    }
}
