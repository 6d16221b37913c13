package org.mendcast.engine.repair;

import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.Repeats;

/** One channel's packets and the tools that work on them, whoever brought them. */
final class Workbench {
    final BroadcastClock clock = new BroadcastClock();
    final Repeats repeats = new Repeats();
    final Padding padding = new Padding();
    final Timeline timeline;
    final Mender mender;
    final Inspector inspector;
    final Holdings holdings;

    Workbench(Context context) {
        Merger merger = new Merger(repeats);
        timeline = new Timeline(context, clock, merger);
        mender = new Mender(context, timeline, merger);
        inspector = new Inspector(context, timeline);
        holdings = new Holdings(timeline);
    }
}
