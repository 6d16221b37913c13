package org.mendcast.engine.sim.study;

import java.util.List;

/** Every scenario, the default first. */
public final class Studies {
    public static final List<Study> ALL =
            List.of(new StreetStudy(), new LossStudy(), new ChurnStudy(), new MembershipStudy());

    private Studies() {}
}
