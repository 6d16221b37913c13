package org.mendcast.engine.si;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.mendcast.engine.psi.SectionAssembler;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Finds the programme guide in a DVB, ISDB-T or ATSC multiplex, and reports what is new in it. Give it all packets. */
public final class GuideCollector implements PacketSink {
    private final GuideListener listener;
    private final Dialect dialect;
    private final AtscGuide atsc;
    private final SectionAssembler network;
    private final SectionAssembler time;
    private final SectionAssembler events = new SectionAssembler(this::onEitSection);
    private DvbGuide dvb;

    /** Takes ISDB-T's times for those of Brasília. */
    public GuideCollector(DvbText text, GuideListener listener) {
        this(text, listener, InstantSource.fixed(Instant.MIN));
    }

    /** @param clock the true time, against which the time zone of ISDB-T is measured */
    public GuideCollector(DvbText text, GuideListener listener, InstantSource clock) {
        this.listener = listener;
        dialect = new Dialect(text, clock, this::onDialectChanged);
        dvb = new DvbGuide(listener, dialect);
        atsc = new AtscGuide(listener);
        network = new SectionAssembler(dialect::onNetworkSection);
        time = new SectionAssembler(dialect::onTimeSection);
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        switch (TsPacket.pid(bytes, offset)) {
            case DvbGuide.EIT_PID -> events.onPacket(bytes, offset);
            case Nit.PID -> network.onPacket(bytes, offset);
            case Dialect.TIME_PID -> time.onPacket(bytes, offset);
            default -> atsc.onPacket(bytes, offset);
        }
    }

    /** For how long after the first packet events may yet be withdrawn, going by the tables that have come so far. */
    public Duration settlingTime() {
        return atsc.isPresent() ? Duration.ZERO : dialect.settlingTime();
    }

    /** Events left out for want of a time or a readable title. */
    long unreadableEvents() {
        return dvb.unreadableEvents() + atsc.unreadableEvents();
    }

    /** Entries that its bounded tables had to forget. */
    public long evictions() {
        return dvb.evictions() + atsc.evictions();
    }

    private void onEitSection(byte[] section, int length) {
        dvb.onEitSection(section, length);
    }

    private void onDialectChanged() {
        dvb = new DvbGuide(listener, dialect);
        listener.onEventsWithdrawn();
    }
}
