package org.mendcast.engine.si;

/** Hears what a {@link GuideCollector} finds. */
public interface GuideListener {
    /** The service that events are for; a multiplex may carry the guide of others besides its own. */
    record Subject(int transportStreamId, int programNumber, boolean inThisStream) {}

    /** Tables of services that are not wanted are neither decoded nor remembered. */
    boolean wants(Subject subject);

    /** Where events overlap, the one reported last is the one to believe. */
    void onEvent(Subject subject, GuideEvent event);

    /**
     * The multiplex has turned out to keep another standard or time zone than was assumed. The events reported so far
     * were misread, and each is reported again when it next comes round. See {@link GuideCollector#settlingTime}.
     */
    default void onEventsWithdrawn() {}
}
