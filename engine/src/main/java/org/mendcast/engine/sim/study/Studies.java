package org.mendcast.engine.sim.study;

import java.util.List;

/** Every scenario, the default first. */
public final class Studies {
    public static final List<Study> ALL = List.of(
            new StreetStudy(),
            new LossStudy(),
            new RequestStudy(),
            new FadeStudy(),
            new ChurnStudy(),
            new HubStudy(),
            new HubFadeStudy(),
            new HubLoadStudy(),
            new MembershipStudy());

    private Studies() {}
}
