package org.mendcast.engine.si;

/** Hears what a {@link GuideCollector} finds. */
public interface GuideListener {
    /** The service that events are for; a multiplex may carry the guide of others besides its own. */
    record Subject(int transportStreamId, int programNumber, boolean inThisStream) {}

    /** Tables of services that are not wanted are neither decoded nor remembered. */
    boolean wants(Subject subject);

    /** Where events overlap, the one reported last is the one to believe. */
    void onEvent(Subject subject, GuideEvent event);
}
